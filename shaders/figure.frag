#include "air.glsl"

in vec3 surface;
in vec3 light;
in vec4 haze;

out vec4 colour;

void main() {
    // With multisampling, a sliver's values can be extrapolated below zero.
    colour = vec4(on_screen(max(mix(surface * light, haze.rgb, haze.a), 0.0)), 1.0);
}
