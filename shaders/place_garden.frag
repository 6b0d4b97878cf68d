#include "place_ground.glsl"

const vec3 MOWN = vec3(0.088, 0.165, 0.036);
const vec3 LAWN = vec3(0.058, 0.128, 0.03);
const vec3 DRY = vec3(0.115, 0.17, 0.042);
const vec3 SOIL = vec3(0.07, 0.046, 0.028);
const vec3 BRICK = vec3(0.3, 0.15, 0.085);
const vec3 GRAVEL = vec3(0.36, 0.28, 0.18);
const float BORDER = 1.7, COTTAGE = 9.5;  // metres beyond the clearing, as in garden.py

void main() {
    vec4 fine = texture(patterns, place.xy / 2.2, -0.7);
    float patches = textureLod(patterns, place.xy / 23.0, 1.0).b;
    float gap = clearing_gap(place.xy), off_room = beyond(place.xy, half_room, 0.12);

    // The mower went along the room, so that no stripe crosses the way like a step.
    float lanes = 2.0 * round(half_room.y / 0.45) + 1.0;
    float stripe = past(0.1 * cos(1.5708 * lanes * place.y / half_room.y), 0.06);
    vec3 grass = mix(LAWN, DRY, smoothstep(0.35, 0.85, patches) * mix(0.2, 0.8, smoothstep(0.0, 3.0, gap)));
    grass = mix(MOWN * (0.95 + 0.1 * stripe), grass, past(off_room + 0.04 * (fine.r - 0.5), 0.025));
    grass *= 1.0 + (fine.r - 0.5) * mix(0.5, 0.9, smoothstep(0.0, 0.2, off_room));

    float bed = min(gap - 0.05, BORDER + 0.2 - gap);
    vec2 outside = abs(place.xy) - half_room;
    float along = (outside.x > outside.y ? place.y : place.x) / 0.22;
    float joint = past(0.22 * (0.46 - abs(fract(along) - 0.5)), 0.01);
    vec3 brick = BRICK * (0.8 + 0.4 * fract(0.618 * floor(along))) * (0.5 + 0.5 * joint);
    vec3 earth = mix(brick, SOIL, past(bed - 0.1, 0.01));
    float path = min(0.55 - abs(place.x), min(place.y, min(gap - 0.15, COTTAGE + 0.1 - gap)));
    earth = mix(earth, GRAVEL, past(path, 0.02)) * (0.2 + 1.6 * fine.g);

    show(lit_ground(mix(grass, earth, past(max(bed, path), 0.01)), shade_at(place.xy)), 1.0);
}
