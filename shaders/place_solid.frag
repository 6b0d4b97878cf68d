#include "air.glsl"

uniform sampler2D patterns;

in vec2 on_pattern;
in vec4 lit;
in vec4 haze;

out vec4 colour;

void main() {
    vec4 pattern = texture(patterns, on_pattern);
    vec3 surface = lit.rgb * (1.0 + lit.a * (1.5 * pattern.g + pattern.b - 1.25));
    colour = vec4(on_screen(mix(surface, haze.rgb, haze.a)), 1.0);
}
