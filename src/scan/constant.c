#include "scan/scan.h"

#include "optimizer/clauses.h"
#include "optimizer/optimizer.h"

bool pds_is_scan_constant(Node *expression)
{
    return !contain_var_clause(expression) && !contain_volatile_functions(expression) &&
           !contain_subplans(expression);
}
