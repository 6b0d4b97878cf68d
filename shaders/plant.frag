#include "air.glsl"

uniform sampler2D sheet;
uniform float soft_edges;  // 1 where multisampling turns alpha into coverage

in vec2 on_sheet;
in vec3 light;
in vec4 haze;

out vec4 colour;

void main() {
    vec4 leaf = texture(sheet, on_sheet, -0.5);
    if (leaf.a < mix(0.4, 0.15, soft_edges)) discard;
    colour = vec4(on_screen(mix(leaf.rgb * leaf.rgb * (0.72 + 0.32 * leaf.rgb) * light, haze.rgb, haze.a)), smoothstep(0.1, 0.65, leaf.a));
}
