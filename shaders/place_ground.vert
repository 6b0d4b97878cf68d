#include "air.glsl"

uniform mat4 p3d_ViewProjectionMatrix;

in vec4 p3d_Vertex;
in vec3 p3d_Normal;
in float seaward;

out vec3 place;
out vec3 slope;
out float offshore;
out vec4 haze;

void main() {
    place = p3d_Vertex.xyz;
    slope = normalize(p3d_Normal);
    offshore = seaward;
    haze = haze_at(place);
    gl_Position = p3d_ViewProjectionMatrix * p3d_Vertex;
}
