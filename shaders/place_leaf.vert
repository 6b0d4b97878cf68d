#include "air.glsl"
#include "place_light.glsl"

uniform mat4 p3d_ViewProjectionMatrix;

in vec4 p3d_Vertex;
in vec3 shape;  // the normal of the whole plant
in vec2 p3d_MultiTexCoord0;
in vec4 tint;  // and metres of sway

out vec2 on_sheet;
out vec3 light;
out vec4 haze;

void main() {
    vec3 place = p3d_Vertex.xyz + tint.a * wind_at(p3d_Vertex.xyz);
    on_sheet = p3d_MultiTexCoord0;
    light = tint.rgb * leaf_light(shape, 1.0);
    haze = haze_at(place);
    gl_Position = p3d_ViewProjectionMatrix * vec4(place, 1.0);
}
