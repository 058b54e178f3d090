/* Reading a request's arguments, none of which is trusted, and filling in its response. */
#include "tools/debugger/dap/adapter.h"

#include <inttypes.h>

bool request_fail(Request *request, const char *format, ...) {
    Buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vformat(&text, format, arguments);
    va_end(arguments);
    if (!request->error) {
        request->error = wire_bytes(buffer_text(&text), text.length);
    }
    request->error = request->error ? request->error : json_null(); /* which takes no memory */
    buffer_free(&text);
    return false;
}

void request_answer(Request *request, const char *key, json_t *value) {
    if (json_object_set_new(request->body, key, value) != 0) {
        request_fail(request, "out of memory");
    }
}

json_t *read_member(Request *request, const json_t *object, const char *name, json_type type) {
    static const char *const wanted[] = {[JSON_OBJECT] = "an object",
                                         [JSON_ARRAY] = "an array",
                                         [JSON_STRING] = "a string",
                                         [JSON_INTEGER] = "an integer",
                                         [JSON_TRUE] = "true or false"};
    json_t *member = json_object_get(object, name);
    if (!member || json_is_null(member)) {
        return NULL;
    }
    if (json_typeof(member) != type && !(type == JSON_TRUE && json_is_false(member))) {
        request_fail(request, "`%s` must be %s", name, wanted[type]);
        return NULL;
    }
    return member;
}

const char *read_text(Request *request, const json_t *object, const char *name) {
    return json_string_value(read_member(request, object, name, JSON_STRING));
}

bool read_flag(Request *request, const json_t *object, const char *name, bool usual) {
    const json_t *member = read_member(request, object, name, JSON_TRUE);
    return member ? json_is_true(member) : usual;
}

int64_t read_number(Request *request, const json_t *object, const char *name, int64_t least,
                    int64_t usual) {
    const json_t *member = read_member(request, object, name, JSON_INTEGER);
    int64_t number = json_integer_value(member);
    if (member && (number < least || number > INT32_MAX)) {
        request_fail(request, "`%s` must be from %" PRId64 " to %" PRId32, name, least, INT32_MAX);
        return usual;
    }
    return member ? number : usual;
}

bool require_member(Request *request, const json_t *object, const char *name) {
    const json_t *member = json_object_get(object, name);
    if (!member || json_is_null(member)) {
        request_fail(request, "`%s` is missing", name);
    }
    return !request->error;
}

bool check_thread(Request *request) {
    int64_t thread = read_number(request, request->arguments, "threadId", 0, THREAD_ID);
    if (thread != THREAD_ID) {
        request_fail(request, "there is no thread %" PRId64 "; the one thread is %d", thread,
                     THREAD_ID);
    }
    return !request->error;
}
