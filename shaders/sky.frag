#include "air.glsl"

uniform sampler2D patterns;

in vec3 towards;

out vec4 colour;

// Far hills, whose feet are lost in the same haze as the ground's end.
vec3 with_hills(vec3 sky, vec3 direction, vec3 mist, float seed, float height, float strength) {
    float skyline = height * (textureLod(patterns, seed + 0.17 * normalize(direction.xy), 1.5).a - 0.15);
    vec3 hill = mix(mist, vec3(0.2, 0.38, 0.5), strength * smoothstep(-0.01, 0.9 * height, direction.z + 0.02));
    return mix(hill, sky, smoothstep(-0.0012, 0.0012, direction.z - skyline));
}

void main() {
    vec3 direction = normalize(towards);
    vec3 mist = horizon_colour(direction);
    float up = max(direction.z, 0.0);
    vec3 sky = mix(zenith, mist, exp(-3.6 * up));

    float sunward = max(dot(direction, sun), 0.0);
    sky += sunlight * (0.22 * pow(sunward, 40.0) + 3.0 * smoothstep(0.9995, 0.9998, sunward));

    vec2 on_ceiling = 0.16 * direction.xy / (up + 0.16);
    float thickness = textureLod(patterns, on_ceiling, 0.5).a;
    vec3 cloud = mix(vec3(2.6, 2.5, 2.35), vec3(1.1, 1.25, 1.5), smoothstep(0.62, 0.9, thickness));
    sky = mix(sky, cloud, smoothstep(0.56, 0.74, thickness) * smoothstep(0.02, 0.2, up));

    if (direction.z < 0.25 && direction.z > -0.9) {
        sky = with_hills(sky, direction, mist, 0.3, 0.24, 0.75);
        sky = with_hills(sky, direction, mist, 0.8, 0.14, 1.0);
    }
    colour = vec4(on_screen(sky), 1.0);
}
