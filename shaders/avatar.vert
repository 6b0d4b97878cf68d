// Rotations are blended as quaternions and applied about a centre of each vertex's own, which itself moves by
// linear blending. So a bent joint neither collapses nor bulges.
#include "air.glsl"

const int JOINTS = 19;
const ivec2 COLLARS = ivec2(5, 12);  // In the skeleton's order, where an arm and a leg follow each.
const float NEAREST = 0.02;  // m

uniform mat4 p3d_ModelViewProjectionMatrix;
uniform mat4 p3d_ModelMatrix;
uniform vec4 origins[JOINTS];  // Where each joint is in the mesh.
uniform vec4 shafts[JOINTS];  // Its bone's direction and length there.
uniform vec4 places[JOINTS];  // Where it is now.
uniform vec4 turns[JOINTS];
uniform vec4 twists[JOINTS];  // Of the skin about the bone, at its start and at its end.
uniform vec3 dyes[8];

in vec4 p3d_Vertex;
in vec3 p3d_Normal;
in vec3 tone;
in vec4 joints;  // The strongest comes first.
in vec4 weights;
in vec3 centre;
in float material;

out vec3 surface;
out vec3 facing;
out vec3 to_eye;
out vec4 haze;
out float limb;  // How much of it moves with a forearm or a leg.

vec3 turned(vec3 vector, vec4 turn) {
    return vector + 2.0 * cross(turn.xyz, cross(turn.xyz, vector) + turn.w * vector);
}

vec4 turn_of(int joint) {
    float along = dot(p3d_Vertex.xyz - origins[joint].xyz, shafts[joint].xyz) / shafts[joint].w;
    float half_twist = 0.5 * mix(twists[joint].x, twists[joint].y, smoothstep(0.05, 0.95, along));
    vec4 bone = turns[joint];
    vec3 axis = shafts[joint].xyz;
    vec4 half_turned = vec4(bone.w * axis + cross(bone.xyz, axis), -dot(bone.xyz, axis));
    return cos(half_twist) * bone + sin(half_twist) * half_turned;
}

void main() {
    vec4 turn = vec4(0.0);
    vec3 place = vec3(0.0);
    limb = 0.0;
    for (int i = 0; i < 4; i++) {
        int joint = int(joints[i] + 0.5);
        vec4 own = turn_of(joint);
        limb += weights[i] * float(joint > COLLARS.x + 1 && joint != COLLARS.y && joint != COLLARS.y + 1);
        turn += (dot(own, turn) < 0.0 ? -weights[i] : weights[i]) * own;
        place += weights[i] * (places[joint].xyz + turned(centre - origins[joint].xyz, own));
    }
    turn = normalize(turn);
    place += turned(p3d_Vertex.xyz - centre, turn);

    // Undoing most of the tone curve keeps colours as strong as they were chosen.
    surface = -log(1.0 - 0.86 * dyes[int(material + 0.5)] * tone);
    facing = mat3(p3d_ModelMatrix) * turned(p3d_Normal, turn);
    vec3 in_world = (p3d_ModelMatrix * vec4(place, 1.0)).xyz;
    to_eye = eye - in_world;
    haze = haze_at(in_world);
    gl_Position = p3d_ModelViewProjectionMatrix * vec4(place, 1.0);
    // The near plane would cut one's own chest open, so what is nearer is squeezed in behind it.
    gl_Position.z = max(gl_Position.z, -0.99 * gl_Position.w - 0.01 * NEAREST);
}
