/* The test host's variadic suite functions, which stable Rust cannot define. Each hands its arguments to Rust. */
#include <stdarg.h>
#include <stdio.h>

struct hooks {
    /* 'i' for an int, 'd' for a double, 'p' for two doubles, 's' for a string. */
    char (*kind)(void *param);
    int (*get)(void *param, const double *time, void *first, void *second);
    int (*set)(void *param, const double *time, const double *numbers, const char *text);
    int (*message)(void *effect, const char *type, const char *text, int persistent);
};

static struct hooks hooks;

void set_hooks(const struct hooks *given) { hooks = *given; }

static int get(void *param, const double *time, va_list values) {
    void *first = va_arg(values, void *);
    return hooks.get(param, time, first, hooks.kind(param) == 'p' ? va_arg(values, void *) : NULL);
}

static int set(void *param, const double *time, va_list values) {
    char kind = hooks.kind(param);
    double numbers[2] = {0, 0};
    if (kind == 's') return hooks.set(param, time, numbers, va_arg(values, const char *));
    numbers[0] = kind == 'i' ? va_arg(values, int) : va_arg(values, double);
    if (kind == 'p') numbers[1] = va_arg(values, double);
    return hooks.set(param, time, numbers, NULL);
}

static int tell(void *effect, const char *type, int persistent, const char *format, va_list values) {
    char text[4096];
    vsnprintf(text, sizeof text, format, values);
    return hooks.message(effect, type, text, persistent);
}

#define FORWARD(last, call) \
    va_list values;         \
    va_start(values, last); \
    int status = call;      \
    va_end(values);         \
    return status

int get_value(void *param, ...) { FORWARD(param, get(param, NULL, values)); }
int get_value_at(void *param, double time, ...) { FORWARD(time, get(param, &time, values)); }
int set_value(void *param, ...) { FORWARD(param, set(param, NULL, values)); }
int set_value_at(void *param, double time, ...) { FORWARD(time, set(param, &time, values)); }
int message(void *effect, const char *type, const char *id, const char *format, ...) {
    FORWARD(format, ((void)id, tell(effect, type, 0, format, values)));
}
int post(void *effect, const char *type, const char *id, const char *format, ...) {
    FORWARD(format, ((void)id, tell(effect, type, 1, format, values)));
}
