#include "place_ground.glsl"

const vec3 DRY = vec3(0.45, 0.315, 0.165);
const vec3 RAKED = vec3(0.225, 0.148, 0.078);
const vec3 WET = vec3(0.21, 0.15, 0.09);
const vec3 SHALLOW = vec3(0.085, 0.36, 0.33);
const vec3 LAGOON = vec3(0.018, 0.2, 0.3);
const vec3 DEEP = vec3(0.012, 0.085, 0.24);
const vec3 FOAM = vec3(0.95, 1.0, 1.1);
const float PERIOD = 7.0;  // seconds from one wave to the next

vec3 sand(vec4 fine) {
    float off_room = beyond(place.xy, half_room, 0.15), gap = clearing_gap(place.xy);
    float wild = smoothstep(-0.7, 0.6, gap);
    float near = 1.0 - smoothstep(0.02, 0.07, fwidth(place.y));
    // The rake went along the room, so that no furrow crosses the way like a step.
    float furrows = sin(44.0 * place.y + 2.0 * fine.a + 1.2 * sin(1.3 * place.x)) * near;
    float ripples = sin(24.0 * place.y + 9.0 * place.x + 13.0 * fine.a) * near;
    vec3 loose = DRY * mix(0.68, 1.0, wild) * (1.0 + mix(0.035, 0.1, wild) * ripples);
    vec3 surface = mix(RAKED * (1.0 + 0.04 * furrows), loose, past(off_room + 0.03 * (fine.b - 0.5), 0.04));
    return surface * (0.58 + 0.84 * fine.g);
}

void main() {
    vec4 fine = texture(patterns, place.xy / 3.1, -0.5);
    vec4 swell = texture(patterns, place.xy / vec2(11.0, 6.0) + seconds * vec2(0.004, 0.016));
    vec2 shade = shade_at(place.xy);

    float beat = seconds / PERIOD + 0.05 * sin(0.6 * place.x);
    float depth = offshore + 0.17 * sin(6.2832 * beat) + 0.2 * (swell.a - 0.5);
    vec3 land = sand(fine);
    land = mix(land, WET, 0.75 * smoothstep(-0.48, -0.28, offshore + 0.12 * (fine.a - 0.5)));

    vec3 water = mix(WET * 1.2, SHALLOW, smoothstep(-0.25, 1.1, depth));
    water = mix(water, LAGOON, smoothstep(0.7, 5.5, depth + 1.5 * (swell.a - 0.5)));
    water = mix(water, DEEP, smoothstep(4.0, 22.0, depth));
    // Where two drifting patterns agree, lines of light wander over the bed.
    float lace = 1.0 - smoothstep(0.0, 0.06, abs(swell.b - fine.a));
    water *= 0.82 + 0.36 * swell.b + 0.3 * lace * (1.0 - smoothstep(1.0, 7.0, depth));

    float crest = fract(offshore / 1.7 + beat + 0.25 * swell.a);
    float breaking = smoothstep(0.0, 0.04, crest) * (1.0 - smoothstep(0.02, 0.45, crest));
    breaking *= 1.0 - smoothstep(3.0, 9.0, depth);
    float froth = max(1.0 - smoothstep(-0.2, 0.6, depth), breaking * (1.0 - smoothstep(0.0, 4.0, depth)));
    froth = max(froth, 1.6 * shade.g);
    float foam = smoothstep(0.6, 0.8, froth + 0.6 * (fine.b - 0.5) + 0.5 * lace * sqrt(froth));
    float glints = smoothstep(0.68, 0.85, swell.b) * smoothstep(3.0, 9.0, depth);
    water = mix(water * (1.0 + 0.35 * breaking), FOAM, max(0.85 * foam + 0.08 * froth, 0.07 * glints));

    float sea = past(depth, 0.02);
    show(lit_ground(mix(land, water, sea), shade * vec2(1.0 - 0.5 * sea, 1.0 - sea)), 1.0 - 0.7 * sea);
}
