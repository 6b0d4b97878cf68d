#include "air.glsl"

uniform sampler2D patterns;
uniform vec3 paving;
uniform vec3 kerb;
uniform float planks;  // to a metre, or none

in vec4 on_course;

out vec4 colour;

void main() {
    float inside = on_course.z, pixel = max(fwidth(inside), 1e-4);
    vec4 grain = texture(patterns, on_course.xy / 2.2);
    float across = planks * on_course.w;
    float joint = 1.0 - smoothstep(0.0, 0.05 + fwidth(across), abs(fract(across) - 0.5));
    float board = fract(sin(floor(across + 0.5) * 12.9) * 437.5);
    // Faint, because to poor eyes a strong pattern looks like a step.
    vec3 surface = paving * (0.72 + 0.55 * grain.g) * (1.0 + sign(planks) * (0.16 * board - 0.3 * joint));
    surface = mix(kerb * (0.7 + 0.6 * grain.r), surface, smoothstep(-pixel, pixel, inside - 0.035));
    colour = vec4(on_screen(surface * daylight(vec3(0.0, 0.0, 1.0), 0.85)), smoothstep(-pixel, pixel, inside));
}
