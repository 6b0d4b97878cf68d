#include "place_ground.glsl"

const vec3 BOARDS = vec3(0.27, 0.165, 0.08);
const vec3 LAWN = vec3(0.065, 0.135, 0.032);
const float WIDE = 0.19, LONG = 2.3, FAR = 2.9;  // metres; the last as in studio.py

void main() {
    float row = floor(place.x / WIDE), along = place.y / LONG + fract(0.618 * row);
    float board = fract(7.31 * sin(12.9 * row + 3.7 * floor(along)));
    vec4 grain = texture(patterns, place.xy * vec2(1.6, 0.09) + board);
    float joint = min(WIDE * (0.5 - abs(fract(place.x / WIDE) - 0.5)), LONG * (0.5 - abs(fract(along) - 0.5)));
    float pixel = length(fwidth(place.xy));
    // Joints fade with distance, where they would only shimmer.
    float gap = (1.0 - smoothstep(0.0, 0.003 + pixel, joint)) * 0.004 / (0.004 + pixel);
    vec3 boards = BOARDS * (0.68 + 0.2 * board + 0.45 * grain.b) * (1.0 - 0.9 * gap);
    vec3 grass = LAWN * (0.55 + 0.9 * textureLod(patterns, place.xy / 2.2, 1.0).r);

    float outside = max(clearing_gap(place.xy), place.y - FAR);
    // Indoors the shade is faint, so that it never looks like a step.
    vec2 shade = textureLod(shade_map, 0.5 + 0.5 * place.xy / shade_reach, 0.0).rg;
    float out_of_doors = past(outside, 0.01);
    show(lit_ground(mix(boards, grass, out_of_doors), mix(shade * vec2(0.4, 0.9), shade_at(place.xy), out_of_doors)), 1.0);
}
