#include "air.glsl"

uniform mat4 p3d_ViewProjectionMatrix;
uniform float seconds;

in vec4 p3d_Vertex;
in vec3 p3d_Normal;
in vec4 paint;  // and how strongly it is mottled
in float afloat;

out vec2 on_pattern;
out vec4 lit;
out vec4 haze;

void main() {
    vec3 place = p3d_Vertex.xyz;
    on_pattern = 0.45 * (place.xy + place.z * vec2(0.6, 0.9));
    place.z += afloat * 0.035 * sin(1.1 * seconds + 0.7 * place.x);
    place.x += afloat * 0.04 * place.z * sin(0.8 * seconds);
    lit = vec4(paint.rgb * daylight(p3d_Normal, 1.0), paint.a);
    haze = haze_at(place);
    gl_Position = p3d_ViewProjectionMatrix * vec4(place, 1.0);
}
