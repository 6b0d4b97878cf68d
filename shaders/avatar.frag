#include "air.glsl"

uniform float opacity;
uniform float solid_limbs;
uniform float only_limbs;

in vec3 surface;
in vec3 facing;
in vec3 to_eye;
in vec4 haze;
in float limb;

out vec4 colour;

void main() {
    if (only_limbs > 0.5 && limb < 0.5) discard;
    vec3 normal = normalize(facing);
    // Part in sun wherever it stands, with light that wraps round as it does on skin and cloth.
    vec3 light = 0.25 * (daylight(normal, 0.75) + leaf_light(normal, 0.75)) + vec3(0.17, 0.13, 0.13);
    // A darker rim gives form to the shaded side, and parts it from a ground of its own colour.
    vec3 view = normalize(to_eye);
    light *= 0.55 + 0.45 * smoothstep(-0.1, 0.95, dot(normal, view));
    // A dull sheen from the sky keeps the form of dark skin and dark cloth.
    float sheen = 0.03 * pow(max(dot(normal, normalize(view + vec3(0.0, 0.0, 0.8))), 0.0), 8.0);
    float alpha = solid_limbs > 0.5 ? max(opacity, smoothstep(0.0, 0.5, limb)) : opacity;
    // With multisampling, a sliver's values can be extrapolated below zero.
    colour = vec4(on_screen(max(mix((surface + sheen) * light, haze.rgb, haze.a), 0.0)), alpha);
}
