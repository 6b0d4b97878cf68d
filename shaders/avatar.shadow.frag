const int JOINTS = 19;
const ivec2 ANKLES = ivec2(11, 18);  // In the skeleton's order, where each follows its knee.

uniform vec4 places[JOINTS];
uniform vec4 turns[JOINTS];
uniform float height;
uniform float opacity;
uniform float pelvis_height;

in vec2 from_pelvis;

out vec4 colour;

// How far the ground is from a bone that is seen from above, as a share of the height.
float gap(vec2 start, vec2 end) {
    vec2 bone = end - start, offset = from_pelvis - start;
    return length(offset - bone * clamp(dot(offset, bone) / (dot(bone, bone) + 1e-6), 0.0, 1.0)) / height;
}

void main() {
    float light = mix(0.7, 1.0, smoothstep(0.02, 0.2, length(from_pelvis) / height));
    for (int side = 0; side < 2; side++) {
        int ankle = ANKLES[side];
        vec4 turn = turns[ankle];
        vec2 foot = places[ankle].xy, knee = places[ankle - 1].xy;
        vec2 ahead = vec2(1.0 - 2.0 * dot(turn.yz, turn.yz), 2.0 * (turn.x * turn.y + turn.z * turn.w));
        light *= mix(0.88, 1.0, smoothstep(0.0, 0.11, min(gap(vec2(0.0), knee), gap(knee, foot))));
        // A foot's own shadow spreads and fades as it lifts, which shows when it is down.
        float lift = smoothstep(0.045, 0.16, (places[ankle].z + pelvis_height) / height);
        float under = 1.0 - smoothstep(0.012, 0.05 + 0.04 * lift, gap(foot, foot + 0.085 * height * ahead));
        light *= 1.0 - 0.42 * (1.0 - lift) * under;
    }
    colour = vec4(0.03, 0.06, 0.08, opacity * (1.0 - light));
}
