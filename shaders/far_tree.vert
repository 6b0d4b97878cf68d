#include "air.glsl"
#include "growing.glsl"

uniform mat4 p3d_ViewProjectionMatrix;
uniform vec2 handover;
uniform float reach;

in vec4 p3d_Vertex;
in vec2 p3d_MultiTexCoord0;

out vec2 on_sheet;
out vec3 light;
out vec4 haze;

void main() {
    Tree tree = this_tree();
    float range = distance(tree.foot.xy, eye.xy);
    vec2 facing = (eye.xy - tree.foot.xy) / range;
    float girth = smoothstep(handover.x, mix(handover.x, handover.y, 0.5), range);
    tree.scale *= 1.0 - smoothstep(0.82 * reach, reach, range);
    // Sunk a little, because distant ground is coarser than the map that the tree stands on.
    tree.foot.z -= range / 300.0;
    vec3 place = card_corner(tree, p3d_Vertex.xyz * vec3(girth, 1.0, 1.0), facing);

    vec2 across = (2.0 * p3d_MultiTexCoord0.x - 1.0) * vec2(-facing.y, facing.x);
    vec3 normal = normalize(vec3(0.6 * facing + 0.9 * across, 1.3 * p3d_MultiTexCoord0.y - 0.3));
    on_sheet = on_far_sheet(tree, p3d_MultiTexCoord0);
    light = tint(tree) * leaf_light(normal, 1.0);
    haze = haze_at(place);
    gl_Position = p3d_ViewProjectionMatrix * vec4(place, 1.0);
}
