// What the grounds of all places share.

#include "air.glsl"
#include "place_light.glsl"

uniform sampler2D patterns;  // turf, gravel, patches, clouds

in vec3 place;
in vec3 slope;
in float offshore;
in vec4 haze;

out vec4 colour;

// From 0 to 1 as a distance turns positive, over at least one pixel.
float past(float metres, float softness) {
    return clamp(0.5 + metres / max(softness, fwidth(metres)), 0.0, 1.0);
}

vec3 lit_ground(vec3 surface, vec2 shade) {
    return surface * daylight(slope, 1.0 - 0.72 * shade.r) * (1.0 - 0.38 * shade.g);
}

void show(vec3 light, float haziness) {
    colour = vec4(on_screen(mix(light, haze.rgb, haziness * haze.a)), 1.0);
}
