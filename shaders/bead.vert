#include "facing.glsl"

const int BEADS = 96;

uniform vec4 balls[BEADS];  // Each one's place and radius.
uniform vec4 paints[BEADS];  // Its colour, and the share of its radius that is hollow.
uniform mat4 p3d_ModelMatrix;

in vec4 p3d_Vertex;  // a corner, and the bead's share of the way through all of them

out vec2 on_card;
flat out vec4 paint;

void main() {
    int bead = int(p3d_Vertex.z * float(BEADS) + 0.5);
    on_card = 1.5 * p3d_Vertex.xy;
    paint = paints[bead];
    gl_Position = facing_eye((p3d_ModelMatrix * vec4(balls[bead].xyz, 1.0)).xyz, balls[bead].w * on_card);
}
