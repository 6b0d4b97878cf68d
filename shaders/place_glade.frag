#include "place_ground.glsl"

const vec3 TRODDEN = vec3(0.135, 0.1, 0.048);
const vec3 MOSS = vec3(0.08, 0.135, 0.03);
const vec3 DEEP_MOSS = vec3(0.036, 0.085, 0.026);
const vec3 LITTER = vec3(0.1, 0.068, 0.034);

void main() {
    vec4 fine = texture(patterns, place.xy / 2.4, -0.7);
    float patches = textureLod(patterns, mat2(0.8, 0.6, -0.6, 0.8) * place.xy / 13.0, 1.0).b;
    float gap = clearing_gap(place.xy), wild = smoothstep(-0.55, 0.6, gap);

    vec3 moss = mix(MOSS, DEEP_MOSS, mix(0.05 + 0.55 * fine.b, smoothstep(0.2, 0.7, fine.a), wild));
    moss *= 0.62 + 0.76 * fine.r;
    float littered = smoothstep(-0.1, 0.4, gap) * smoothstep(0.48, 0.62, patches + 0.3 * (fine.r - 0.5)) * (1.0 - smoothstep(4.0, 14.0, gap));
    moss = mix(moss, LITTER * (0.2 + 1.6 * fine.g), 0.85 * littered);

    float off_room = beyond(place.xy, half_room + 0.05, 0.35) + 0.16 * (fine.b - 0.5) + 0.14 * (fine.r - 0.5);
    vec3 earth = mix(TRODDEN, MOSS, 0.15 * patches + 0.9 * fine.r * smoothstep(-0.3, 0.1, off_room));
    earth *= 0.35 + 1.3 * fine.g;

    vec2 shade = shade_at(place.xy);
    shade.r = max(shade.r, 0.7 * smoothstep(10.0, 20.0, gap));
    show(lit_ground(mix(earth, moss, past(off_room, 0.05)), shade), 1.0);
}
