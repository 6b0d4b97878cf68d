#include "air.glsl"
#include "land.glsl"
#include "shadow.glsl"
#include "tree.glsl"

uniform mat4 p3d_ViewProjectionMatrix;
uniform float reach;

in vec4 p3d_Vertex;
in vec3 p3d_Normal;
in vec4 p3d_Color;
in vec2 p3d_MultiTexCoord0;

out vec2 on_sheet;
out vec3 light;
out vec4 haze;

void main() {
    Tree thing = this_tree();
    mat2 turn = mat2(cos(thing.turn), sin(thing.turn), -sin(thing.turn), cos(thing.turn));
    vec3 place = thing.scale * vec3(turn * p3d_Vertex.xy, p3d_Vertex.z) + vec3(thing.foot.xy, 0.0);
    // It lies along the slope, and sinks into the grass with distance.
    float sunk = smoothstep(0.7 * reach, reach, distance(thing.foot.xy, eye.xy));
    place.z += height_at(place.xy) - 0.9 * thing.scale * sunk;
    on_sheet = p3d_MultiTexCoord0;
    float sunlit = 0.35 + 0.65 * sunlit_at(thing.foot, cover_at(thing.foot.xy));
    light = p3d_Color.r * (0.3 + 0.75 * daylight(vec3(turn * p3d_Normal.xy, p3d_Normal.z), sunlit));
    haze = haze_at(place);
    gl_Position = p3d_ViewProjectionMatrix * vec4(place, 1.0);
}
