#pragma once

// What every generated module header includes.
#include "calls/module_base.h"
#include "collection.h"
#include "device.h"
#include "router.h"
#include "values.h"
