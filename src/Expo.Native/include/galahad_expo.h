/* For programs written for GALAHAD, which include this name. */
#include "expo.h"
