#include "air.glsl"

uniform float opacity;
uniform float solid_limbs;
uniform float only_limbs;
uniform vec4 windows[4];

in vec3 surface;
in vec3 facing;
in vec3 to_eye;
in vec4 haze;
in float limb;

out vec4 colour;

// How much is left of what lies between the eye and the windows' balls.
float unopened(vec3 view) {
    float left = 1.0;
    for (int i = 0; i < 4; i++) {
        float off_line = length(cross(windows[i].xyz - eye, view));
        if (windows[i].w > 0.0) left = min(left, mix(0.18, 1.0, smoothstep(0.55, 1.6, off_line / windows[i].w)));
    }
    return left;
}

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
    float alpha = solid_limbs > 0.5 ? max(opacity * unopened(view), smoothstep(0.0, 0.5, limb)) : opacity;
    // With multisampling, a sliver's values can be extrapolated below zero.
    colour = vec4(on_screen(max(mix((surface + sheen) * light, haze.rgb, haze.a), 0.0)), alpha);
}
