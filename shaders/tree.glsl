// One tree of the forest.

uniform samplerBuffer instances;

struct Tree {
    vec3 foot;
    float scale;
    float turn;
    float species;
    vec2 filled;
};

Tree this_tree() {
    vec4 first = texelFetch(instances, 2 * gl_InstanceID);
    vec4 second = texelFetch(instances, 2 * gl_InstanceID + 1);
    return Tree(first.xyz, first.w, second.x, second.y, second.zw);
}

vec3 tint(Tree tree) {
    return mix(vec3(0.82, 0.92, 0.95), vec3(1.2, 1.08, 0.85), fract(tree.turn * 7.3));
}

// A corner of the tree's flat picture, upright and turned towards `facing`.
vec3 card_corner(Tree tree, vec3 corner, vec2 facing) {
    corner.xz *= tree.filled;
    return tree.foot + tree.scale * vec3(corner.x * vec2(-facing.y, facing.x), corner.z);
}

vec2 on_far_sheet(Tree tree, vec2 on_card) {
    return vec2((tree.species + 0.5 + (on_card.x - 0.5) * tree.filled.x) / 4.0, on_card.y * tree.filled.y);
}
