#include "place_ground.glsl"

const vec3 MOWN = vec3(0.1, 0.172, 0.036);
const vec3 LONG = vec3(0.056, 0.12, 0.028);
const vec3 DRY = vec3(0.15, 0.19, 0.046);
const float ROW = 4.9;  // metres between rows, as in orchard.py

void main() {
    vec4 fine = texture(patterns, place.xy / 1.3, -0.5);
    float patches = textureLod(patterns, place.xy / 17.0, 1.0).b;
    float from_row = abs(mod(place.y, ROW) - 0.5 * ROW) + 0.9 * (patches - 0.5);

    vec3 grass = mix(MOWN, DRY, smoothstep(0.4, 0.85, patches));
    grass = mix(LONG, grass, smoothstep(0.5, 1.4, from_row)) * (0.66 + 0.68 * fine.r);

    // No one walks here, so the shade may fall right up to the patient. It stirs with the leaves.
    vec2 on_map = (place.xy + 0.012 * sin(1.3 * seconds + 2.0 * place.yx)) / shade_reach;
    float known = 1.0 - smoothstep(0.8, 1.0, max(abs(on_map.x), abs(on_map.y)));
    vec2 shade = textureLod(shade_map, 0.5 + 0.5 * on_map, 0.0).rg * known;
    show(lit_ground(grass, shade * vec2(1.05, 0.55)), 1.0);
}
