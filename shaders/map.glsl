// The land as the editor shows it. Beyond its border it keeps the height that it has there.

uniform sampler2D height_map;
uniform vec3 land;  // origin and size
uniform vec3 sun;
uniform vec3 eye;
uniform float focal_length;  // pixels

vec2 on_map(sampler2D map, vec3 square, vec2 place) {
    float nodes = float(textureSize(map, 0).x);
    return ((place - square.xy) / square.z * (nodes - 1.0) + 0.5) / nodes;
}

float read_map(sampler2D map, vec3 square, vec2 place) {
    return textureLod(map, on_map(map, square, place), 0.0).r;
}

float height_at(vec2 place) {
    return read_map(height_map, land, place);
}
