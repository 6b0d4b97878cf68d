// The clearing, the shade and the wind of a place. Needs air.glsl.

uniform sampler2D shade_map;
uniform float shade_reach;
uniform vec2 half_room;
uniform float verge;
uniform float seconds;

// Metres beyond a rectangle around the origin, whose corners are rounded; negative inside.
float beyond(vec2 place, vec2 corner, float rounding) {
    vec2 outside = abs(place) - corner + rounding;
    return length(max(outside, 0.0)) + min(max(outside.x, outside.y), 0.0) - rounding;
}

float clearing_gap(vec2 place) {
    return beyond(place, half_room + verge, 0.0);
}

// Cast shadow, and the dimness at the feet of things. The clearing has neither: they could look like holes.
vec2 shade_at(vec2 place) {
    vec2 on_map = place / shade_reach;
    float known = 1.0 - smoothstep(0.8, 1.0, max(abs(on_map.x), abs(on_map.y)));
    return textureLod(shade_map, 0.5 + 0.5 * on_map, 0.0).rg * known * smoothstep(0.0, 0.3, clearing_gap(place));
}

vec3 wind_at(vec3 place) {
    float gust = sin(1.3 * seconds - 0.8 * place.x + 0.5 * place.y) + 0.4 * sin(2.3 * seconds + 3.1 * place.x);
    return gust * vec3(0.7, 0.2, 0.0);
}
