#include "map.glsl"

uniform sampler2D shore_map;
uniform sampler2D shade_map;
uniform vec3 shade_square;
uniform vec3 heights;  // lowest, highest, and the metres between contour lines
uniform float built;
uniform vec3 backdrop;

in vec3 place;

out vec4 colour;

const vec3 LOW = vec3(0.42, 0.6, 0.33);
const vec3 HIGH = vec3(0.74, 0.76, 0.45);
const vec3 SHEET = vec3(0.56, 0.68, 0.46);

// 1 on a line at each whole number, fading where the lines would crowd.
float lines(float value) {
    float pixel = max(fwidth(value), 1e-6);
    return (1.0 - smoothstep(0.3, 1.1, abs(fract(value + 0.5) - 0.5) / pixel)) * (1.0 - smoothstep(0.1, 0.3, pixel));
}

void main() {
    float pixel = distance(place, eye) / focal_length;
    float probe = max(land.z / float(textureSize(height_map, 0).x) * built, pixel);
    float height = height_at(place.xy);
    vec2 slope = (vec2(height_at(place.xy + vec2(probe, 0.0)), height_at(place.xy + vec2(0.0, probe))) - height) / probe;
    // Slopes that matter to a patient are gentle, so the light exaggerates them.
    float light = dot(normalize(vec3(-3.0 * slope, 1.0)), sun) / sun.z;

    vec3 ground = mix(LOW, HIGH, smoothstep(heights.x, heights.y, height)) * (0.55 + 0.45 * light);
    // Off the whole numbers, at which level ground usually lies.
    ground *= 1.0 - 0.24 * lines(height / heights.z + 0.37);
    float shore = read_map(shore_map, land, place.xy);
    ground = mix(vec3(0.76, 0.7, 0.52), ground, smoothstep(0.8, 2.2, shore));
    vec3 water = mix(vec3(0.5, 0.72, 0.76), vec3(0.24, 0.49, 0.66), smoothstep(0.0, 11.0, -shore));
    ground = mix(water, ground, smoothstep(-0.5, 0.5, shore / pixel));
    ground *= mix(vec3(1.0), vec3(0.62, 0.72, 0.76), read_map(shade_map, shade_square, place.xy));

    float squares = 0.4 * max(lines(place.x / 10.0), lines(place.y / 10.0));
    squares = max(squares, max(lines(place.x / 50.0), lines(place.y / 50.0)));
    ground = mix(mix(SHEET, vec3(1.0), 0.3 * squares), ground, built);

    vec2 from_middle = abs(place.xy - land.xy - land.z / 2.0);
    float beyond = max(from_middle.x, from_middle.y) - land.z / 2.0;
    vec3 outside = backdrop - 0.06 * squares * (1.0 - smoothstep(0.0, 0.8 * land.z, beyond));
    float edge = beyond / max(fwidth(beyond), 1e-6);
    ground = mix(ground, outside, smoothstep(-0.5, 0.5, edge));
    float dash = step(0.35, fract(40.0 * min(from_middle.x, from_middle.y) / land.z));
    colour = vec4(mix(ground, vec3(0.15, 0.27, 0.22), dash * (1.0 - smoothstep(0.8, 1.6, abs(edge)))), 1.0);
}
