// The world's maps. Beyond its edges the land repeats in mirror image, without the trail.

uniform sampler2D height_map;
uniform sampler2D paint_map;
uniform sampler2D cover_map;
uniform sampler2D shore_map;
uniform sampler2D patterns;  // turf, gravel, patches, clouds
uniform vec2 land_origin;
uniform float land_size;
uniform float paint_reach;
uniform float trail_half_width;
uniform vec3 finish_circle;
uniform float middle_height;

float read_map(sampler2D map, vec2 share) {
    float nodes = float(textureSize(map, 0).x);
    return textureLod(map, (share * (nodes - 1.0) + 0.5) / nodes, 0.0).r;
}

vec2 mirrored(vec2 place) {
    return 1.0 - abs(mod((place - land_origin) / land_size, 2.0) - 1.0);
}

float height_at(vec2 place) {
    return read_map(height_map, mirrored(place));
}

float cover_at(vec2 place) {
    return read_map(cover_map, mirrored(place));
}

// Metres beyond the trail's edge, up to the end of the verge; negative on the trail.
float off_trail(vec2 place) {
    float from_centre = (1.0 - read_map(paint_map, (place - land_origin) / land_size)) * paint_reach;
    return min(from_centre - trail_half_width, distance(place, finish_circle.xy) - finish_circle.z);
}

// Metres from a lake's edge; negative in water.
float shore_at(vec2 place) {
    return read_map(shore_map, (place - land_origin) / land_size);
}

// From 0 where it is lush to 1 where it is dry, in patches some metres wide.
float dryness_at(vec2 place) {
    return smoothstep(0.25, 0.8, textureLod(patterns, place / 190.0, 2.0).b);
}
