#include "air.glsl"
#include "land.glsl"

uniform mat4 p3d_ViewProjectionMatrix;
uniform samplerBuffer instances;  // column, row and side in cells; metres at which it starts to morph
uniform float patch_quads;
uniform float morph_width;

in vec4 p3d_Vertex;

out vec3 place;
out vec3 slope;
out vec4 haze;
out float cover;
out float shore;
out float dryness;

void main() {
    vec4 square = texelFetch(instances, gl_InstanceID);
    float cell = land_size / float(textureSize(height_map, 0).x - 1);
    float spacing = square.z / patch_quads;
    vec2 node = square.xy + p3d_Vertex.xy * spacing;
    vec2 offset = abs(land_origin + node * cell - eye.xy);
    float morph = clamp((max(offset.x, offset.y) - square.w) / (0.99 * morph_width * square.z * cell), 0.0, 1.0);
    place.xy = land_origin + (node - mod(p3d_Vertex.xy, 2.0) * spacing * morph) * cell;
    place.z = height_at(place.xy);

    float probe = max(cell, distance(place.xy, eye.xy) / 30.0);
    slope = vec3(
        height_at(place.xy - vec2(probe, 0.0)) - height_at(place.xy + vec2(probe, 0.0)),
        height_at(place.xy - vec2(0.0, probe)) - height_at(place.xy + vec2(0.0, probe)),
        2.0 * probe) / probe;
    cover = cover_at(place.xy);
    shore = shore_at(place.xy);
    // Low ground is lusher than high.
    dryness = clamp(dryness_at(place.xy) + 0.012 * (place.z - middle_height), 0.0, 1.0) * (1.0 - 0.5 * cover);
    haze = haze_at(place);
    gl_Position = p3d_ViewProjectionMatrix * vec4(place, 1.0);
}
