#include "map.glsl"

uniform mat4 p3d_ViewProjectionMatrix;

in vec4 p3d_Vertex;  // from 0 to 1 inside the border

out vec3 place;

void main() {
    place.xy = land.xy + land.z * p3d_Vertex.xy;
    place.z = height_at(place.xy);
    gl_Position = p3d_ViewProjectionMatrix * vec4(place, 1.0);
}
