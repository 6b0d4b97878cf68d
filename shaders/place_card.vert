#include "air.glsl"
#include "place_light.glsl"

uniform mat4 p3d_ViewProjectionMatrix;
uniform float overhead;  // 1 for a picture on the floor

in vec4 p3d_Vertex;  // the plant's foot
in vec3 shape;  // metres across and up the card
in vec2 p3d_MultiTexCoord0;
in vec4 tint;  // and metres of sway

out vec2 on_sheet;
out vec3 light;
out vec4 haze;

void main() {
    vec3 foot = p3d_Vertex.xyz;
    vec3 to_eye = overhead > 0.5 ? vec3(0.0, -0.7, 0.9) : normalize(eye - foot);
    vec3 right = normalize(vec3(-to_eye.y, to_eye.x, 0.0));
    // Leaning back, so that it is not seen edge-on from above.
    vec3 up = normalize(vec3(-0.9 * to_eye.xy * max(to_eye.z, 0.0), 1.0));
    vec3 place = foot + shape.x * right + shape.y * up + tint.a * wind_at(foot);

    on_sheet = p3d_MultiTexCoord0;
    light = tint.rgb * daylight(vec3(0.0, 0.0, 1.0), 0.9 - 0.55 * shade_at(foot.xy).r);
    haze = haze_at(place);
    gl_Position = p3d_ViewProjectionMatrix * vec4(place, 1.0);
}
