#include "map.glsl"
#include "tree.glsl"

uniform mat4 p3d_ViewProjectionMatrix;
uniform vec3 camera_right;
uniform vec3 camera_up;
uniform float tree_height;

in vec4 p3d_Vertex;

out vec2 on_sheet;
out vec3 light;

void main() {
    Tree tree = this_tree();
    float size = tree.scale * tree_height;
    // On the land as it is now, which may be newer than the trees.
    vec3 middle = vec3(tree.foot.xy, height_at(tree.foot.xy) + size / 2.0);
    float row = round(degrees(acos(camera_up.z)) / 30.0);
    // The part of its picture that a tree can fill.
    vec2 corner = p3d_Vertex.xz * vec2(0.3, row > 2.5 ? 0.3 : row > 1.5 ? 0.42 : 0.5);
    on_sheet = (vec2(tree.species, row) + 0.5 + corner) / 4.0;
    light = tint(tree) * (1.25 + 1.1 * corner.y - 1.3 * corner.x);
    gl_Position = p3d_ViewProjectionMatrix * vec4(middle + size * (corner.x * camera_right + corner.y * camera_up), 1.0);
}
