#include "air.glsl"
#include "growing.glsl"

uniform mat4 p3d_ViewProjectionMatrix;
uniform vec2 handover;

in vec4 p3d_Vertex;
in vec3 p3d_Normal;
in vec4 p3d_Color;
in vec2 p3d_MultiTexCoord0;

out vec2 on_sheet;
out vec3 light;
out vec4 haze;

void main() {
    Tree tree = this_tree();
    mat2 turn = mat2(cos(tree.turn), sin(tree.turn), -sin(tree.turn), cos(tree.turn));
    float girth = 1.0 - smoothstep(mix(handover.x, handover.y, 0.5), handover.y, distance(tree.foot.xy, eye.xy));
    vec3 place = grown(tree, vec3(turn * p3d_Vertex.xy * girth, p3d_Vertex.z));
    // Boughs nod, the more the further out they are.
    place.z += 0.012 * breeze.y * length(p3d_Vertex.xy) * sin(1.7 * breeze.x + place.x + 1.3 * place.y);
    on_sheet = p3d_MultiTexCoord0;
    light = tint(tree) * p3d_Color.r * leaf_light(vec3(turn * p3d_Normal.xy, p3d_Normal.z), 1.0);
    haze = haze_at(place);
    gl_Position = p3d_ViewProjectionMatrix * vec4(place, 1.0);
}
