#include "air.glsl"

uniform sampler2D patterns;
uniform vec3 timber;

in vec2 along_grain;
in vec3 light;
in vec4 haze;

out vec4 colour;

void main() {
    vec3 surface = timber * (0.6 + 0.8 * texture(patterns, along_grain).b);
    colour = vec4(on_screen(mix(surface * light, haze.rgb, haze.a)), 1.0);
}
