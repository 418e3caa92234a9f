/*
 * The pages of a table, all of them or those of a bitmap, each with its visible rows.
 *
 * Asking the server for one row makes it pin a page, prune it, check every row's visibility and
 * note serializable conflicts. The rest of its list of visible rows is taken here, and marked as
 * read.
 */
#ifndef PDS_SCAN_PAGES_H
#define PDS_SCAN_PAGES_H

#include "scan/rows.h"

typedef struct pds_pages {
    ScanState *scan;
    BitmapHeapScanState *bitmap; /* or NULL */
    List *recheck;               /* the steps of the bitmap's conditions */
} pds_pages;

/* Starts the node's child, if it has one. */
pds_pages pds_pages_of(CustomScanState *node, int flags);

/* Moves to the next page. It stays pinned, but not locked, until then. It may yield no rows. */
bool pds_pages_next(pds_pages *pages, pds_rows *rows);
void pds_pages_rewind(pds_pages *pages);
void pds_pages_end(pds_pages *pages);

#endif
