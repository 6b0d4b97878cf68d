#include "air.glsl"
#include "shadow.glsl"
#include "growing.glsl"

in vec4 p3d_Vertex;
in vec2 p3d_MultiTexCoord0;

out vec2 on_sheet;

void main() {
    Tree tree = this_tree();
    on_sheet = on_far_sheet(tree, p3d_MultiTexCoord0);
    gl_Position = vec4(on_mask(card_corner(tree, p3d_Vertex.xyz, normalize(sun.xy))), 0.0, 1.0);
}
