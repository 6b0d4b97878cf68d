#include "air.glsl"

uniform float opacity;

in vec3 surface;
in vec3 facing;
in vec3 to_eye;
in vec4 haze;

out vec4 colour;

void main() {
    vec3 normal = normalize(facing);
    // The figure is partly sunlit wherever it stands. The light wraps round it, as on skin and cloth.
    vec3 light = 0.25 * (daylight(normal, 0.75) + leaf_light(normal, 0.75)) + vec3(0.17, 0.13, 0.13);
    // A darker rim gives form to the shaded side, and sets it off from a background of the same colour.
    vec3 view = normalize(to_eye);
    light *= 0.55 + 0.45 * smoothstep(-0.1, 0.95, dot(normal, view));
    // A dull sheen from the sky keeps the form of dark skin and dark cloth.
    float sheen = 0.03 * pow(max(dot(normal, normalize(view + vec3(0.0, 0.0, 0.8))), 0.0), 8.0);
    // With multisampling, a sliver's values can be extrapolated below zero.
    colour = vec4(on_screen(max(mix((surface + sheen) * light, haze.rgb, haze.a), 0.0)), opacity);
}
