#include "air.glsl"

uniform sampler2D patterns;
uniform sampler2D skyline;  // normal, distance and cover, as tools/assets/skyline.py paints them
uniform vec2 skyline_angles;
uniform float snowy;
uniform vec3 cloud_top;
uniform vec3 cloud_base;

in vec3 towards;

out vec4 colour;

const float FURTHEST = 12.0;  // km
const vec3 WOODS = vec3(0.035, 0.075, 0.045), CRAG = vec3(0.13, 0.125, 0.135), SNOW = vec3(0.8);

// Its foot is lost in the same haze as the ground's end.
vec3 with_far_land(vec3 sky, vec3 direction, vec3 mist, float rise) {
    float up = (rise - skyline_angles.x) / (skyline_angles.y - skyline_angles.x);
    vec4 land = textureLod(skyline, vec2(atan(direction.y, direction.x) / 6.2831853 + 0.5, up), 0.0);
    vec2 tilt = 2.0 * land.rg - 1.0;
    vec3 normal = vec3(tilt, sqrt(max(1.0 - dot(tilt, tilt), 0.0)));
    float height = land.b * FURTHEST * rise;
    vec3 surface = mix(WOODS, CRAG, snowy * smoothstep(0.4, 0.55, height + 0.9 * (0.8 - normal.z)));
    surface = mix(surface, SNOW, snowy * smoothstep(0.86, 0.92, height + 0.9 * (normal.z - 0.85)));
    vec3 lit = mix(surface * daylight(normal, 1.0), mix(zenith, mist, 0.45), (0.22 + 0.6 * land.b) * (1.0 - 0.4 * snowy));
    return mix(sky, mix(mist, lit, smoothstep(-0.025, 0.1, rise)), land.a);
}

void main() {
    vec3 direction = normalize(towards);
    vec3 mist = horizon_colour(direction);
    float up = max(direction.z, 0.0);
    vec3 sky = mix(zenith, mist, exp(-3.6 * up));

    float sunward = max(dot(direction, sun), 0.0);
    float glow = max(1.0 - 11.0 * (1.0 - sunward), 0.0);
    sky += sunlight * (0.22 * glow * glow * glow + 3.0 * smoothstep(0.9995, 0.9998, sunward));

    vec2 on_ceiling = 0.16 * direction.xy / (up + 0.16) + breeze.x * breeze.y * vec2(0.00025, 0.0001);
    float thickness = textureLod(patterns, on_ceiling, 0.5).a;
    vec3 cloud = mix(cloud_top, cloud_base, smoothstep(0.62, 0.9, thickness));
    sky = mix(sky, cloud, smoothstep(0.56, 0.74, thickness) * smoothstep(0.02, 0.2, up));

    float rise = direction.z / max(length(direction.xy), 1e-4);
    if (rise < skyline_angles.y) sky = with_far_land(sky, direction, mist, rise);
    colour = vec4(on_screen(sky), 1.0);
}
