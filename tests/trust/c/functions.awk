# Reads matchpool.h, and writes C that lists every handle, and every function with its parameters, and can call it.
/^typedef .*\(\*/ { split($0, around, /\(\*|\)/); callbacks[around[2]] = 1 }
/^typedef struct [a-z_]+ [a-z_]+;/ { handles[++handle_count] = substr($3, length("matchpool_") + 1) }
/^extern "C"/ { inside = 1; next }
!inside || /^ ?\/?\*/ || /^[#}]/ { next }
{ declaration = declaration " " $0 }
/;$/ { add(declaration); declaration = "" }

# Splits "const uint32_t *candidates" into `type` and `name`.
function separate(text) {
    gsub(/struct /, "", text)
    match(text, /[a-z_0-9]+$/)
    name = substr(text, RSTART)
    type = substr(text, 1, RSTART - 1)
    gsub(/^ +| +$/, "", type)
}

function member(type) {
    if (type ~ /\*/) return "pointer"
    if (type in callbacks) return "callback"
    return type == "double" ? "real" : "whole"
}

function add(text,    halves, parameters, count, i, called, result, arguments, described) {
    split(text, halves, /[()]/)
    separate(halves[1])
    called = name
    result = type
    count = halves[2] == "void" ? 0 : split(halves[2], parameters, /, */)
    for (i = 1; i <= count; i++) {
        separate(parameters[i])
        arguments = arguments (i > 1 ? ", " : "") "(" type ")a[" (i - 1) "]." member(type)
        described = described "{\"" type "\", \"" name "\", " (type in callbacks) "}, "
    }
    printf "static int64_t call_%s(const union argument *a) {\n    (void)a;\n", called
    if (result == "void") printf "    %s(%s);\n    return 0;\n}\n", called, arguments
    else printf "    return (int64_t)%s%s(%s);\n}\n", result ~ /\*/ ? "strlen" "(" : "(", called, arguments ")"
    rows = rows sprintf("    {\"%s\", \"%s\", call_%s, %d, {%s{NULL, NULL, 0}}},\n", called, result, called, count, described)
}

END {
    for (i = 1; i <= handle_count; i++) {
        printf "extern const struct scene %s_scene;\n", handles[i]
        scenes = scenes "&" handles[i] "_scene, "
    }
    printf "const struct scene *const scenes[] = {%sNULL};\n", scenes
    printf "const struct function functions[] = {\n%s    {NULL, NULL, NULL, 0, {{NULL, NULL, 0}}}};\n", rows
}
