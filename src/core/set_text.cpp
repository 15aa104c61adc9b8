#include "core/set_text.h"
