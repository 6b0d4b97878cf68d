// One tree of the forest.

uniform samplerBuffer instances;
uniform vec3 coolest_tint;
uniform vec3 warmest_tint;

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
    return mix(coolest_tint, warmest_tint, fract(tree.turn * 7.3));
}
