#include "air.glsl"
#include "land.glsl"

uniform vec3 cloud_top;
uniform vec3 extent;  // x, y and radius

in vec3 place;

out vec4 colour;

const vec3 SHALLOW = vec3(0.11, 0.13, 0.075);
const vec3 DEEP = vec3(0.012, 0.055, 0.075);
const vec3 MIRRORED_WOODS = vec3(0.07, 0.16, 0.075);

void main() {
    float shore = shore_at(place.xy);
    float drift = 0.012 * breeze.x * breeze.y;
    vec2 ripple = texture(patterns, place.xy / vec2(7.0, 11.0) + drift).ba + texture(patterns, place.yx / 3.0 - drift).ab - 1.0;
    // The square ends inside the rim, so the ground itself draws the water's edge.
    if (shore > 1.0 || distance(place.xy, extent.xy) > extent.z) discard;

    vec3 towards = normalize(place - eye);
    vec3 bounce = reflect(towards, normalize(vec3(0.05 * ripple, 1.0)));
    vec3 sky = mix(zenith, horizon_colour(bounce), exp(-3.6 * max(bounce.z, 0.0)));
    float thickness = textureLod(patterns, 0.16 * bounce.xy / (max(bounce.z, 0.0) + 0.16), 1.5).a;
    sky = mix(sky, cloud_top, 0.7 * smoothstep(0.56, 0.74, thickness) * smoothstep(0.02, 0.2, bounce.z));
    float woods = cover_at(extent.xy + extent.z * normalize(bounce.xy));
    float skyline = woods * 0.3 * textureLod(patterns, 0.6 * normalize(bounce.xy), 1.0).b;
    sky = mix(MIRRORED_WOODS, sky, smoothstep(-0.02, 0.02, bounce.z - skyline));

    vec3 depths = mix(SHALLOW, DEEP, smoothstep(0.0, 4.0, -shore)) * daylight(vec3(0.0, 0.0, 1.0), 0.7);
    float mirror = (0.1 + 0.6 * pow(1.0 - abs(towards.z), 4.0)) * smoothstep(-0.8, 1.5, -shore);
    vec4 haze = haze_at(place);
    colour = vec4(on_screen(mix(mix(depths, sky, mirror), haze.rgb, haze.a)), 1.0);
}
