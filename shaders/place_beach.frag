#include "place_ground.glsl"

const vec3 DRY = vec3(0.47, 0.34, 0.19);
const vec3 RAKED = vec3(0.29, 0.195, 0.105);
const vec3 WET = vec3(0.23, 0.17, 0.105);
const vec3 SHALLOW = vec3(0.085, 0.36, 0.33);
const vec3 LAGOON = vec3(0.018, 0.2, 0.3);
const vec3 DEEP = vec3(0.012, 0.085, 0.24);
const vec3 FOAM = vec3(0.95, 1.0, 1.1);
const float PERIOD = 7.0;  // seconds from one wave to the next

vec3 sand(vec4 fine) {
    float off_room = beyond(place.xy, half_room, 0.15), gap = clearing_gap(place.xy);
    float wild = smoothstep(-0.4, 0.8, gap);
    float near = 1.0 - smoothstep(0.02, 0.07, fwidth(place.y));
    // The rake went along the room, so that no furrow crosses the way like a step.
    float furrows = sin(62.0 * place.y + 2.0 * fine.a) * near;
    float ripples = sin(24.0 * place.y + 9.0 * place.x + 13.0 * fine.a) * near;
    vec3 loose = DRY * mix(0.8, 1.0, wild) * (1.0 + 0.08 * ripples * wild);
    vec3 surface = mix(RAKED * (1.0 + 0.055 * furrows), loose, past(off_room + 0.03 * (fine.b - 0.5), 0.04));
    return surface * (0.7 + 0.6 * fine.g);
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
    float breaking = smoothstep(0.0, 0.02, crest) * (1.0 - smoothstep(0.02, 0.3, crest));
    float froth = max(1.0 - smoothstep(0.0, 0.5, depth), breaking * (1.0 - smoothstep(0.3, 4.2, depth)));
    froth = max(froth, 1.6 * shade.g);
    float foam = smoothstep(0.62, 0.78, froth + 0.5 * (fine.b - 0.5) + 0.35 * lace * sqrt(froth));
    water = mix(water * (1.0 + 0.35 * breaking), FOAM, 0.9 * foam);

    float sea = past(depth, 0.02);
    show(lit_ground(mix(land, water, sea), shade * vec2(1.0 - 0.5 * sea, 1.0 - sea)), 1.0 - 0.7 * sea);
}
