// Daylight, haze and tone mapping. All of it depends on the eye's place and never on a camera's
// direction, so the faces of a dome agree along their edges.

uniform vec3 eye;
uniform vec3 sun;
uniform vec3 sunlight;
uniform vec3 skylight;
uniform vec3 groundlight;
uniform vec3 zenith;
uniform vec3 horizon;

vec3 daylight(vec3 normal, float sunlit) {
    return mix(groundlight, skylight, 0.5 + 0.5 * normal.z) + sunlight * sunlit * max(dot(normal, sun), 0.0);
}

// Leaves let light through, so a plant's far side is never as dark as a wall's.
vec3 leaf_light(vec3 normal, float sunlit) {
    float facing = smoothstep(-0.55, 1.0, dot(normal, sun));
    return mix(groundlight, skylight, 0.55 + 0.4 * normal.z) + sunlight * sunlit * (0.14 + 0.72 * facing);
}

vec3 horizon_colour(vec3 direction) {
    float sunward = max(dot(direction, sun), 0.0);
    return horizon + sunlight * 0.22 * sunward * sunward;
}

// The haze's colour, and how much of the place it hides.
vec4 haze_at(vec3 place) {
    float range = length(place - eye);
    float hidden = max(1.0 - exp(-max(range - 8.0, 0.0) / 900.0), smoothstep(160.0, 580.0, range));
    return vec4(horizon_colour((place - eye) / range), hidden);
}

vec3 on_screen(vec3 light) {
    vec3 exposed = 1.0 - exp(-1.3 * light);
    // A little toe, as film has, gives the shade its depth.
    return pow(1.03 * exposed * exposed / (exposed + 0.03), vec3(1.0 / 2.2));
}
