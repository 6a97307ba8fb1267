"""C arrays that grow. Each starts as NULL, and its owner's `__dealloc__` releases it.

`reserve(&array, n)` makes room for n entries and keeps the old ones, though maybe at a new address.
`cleared(&array, n)` also sets them all to zero. Both raise `MemoryError` if that fails.
"""

cdef extern from * nogil:
    """
    #include <stdlib.h>
    #include <string.h>

    #ifdef __SANITIZE_ADDRESS__
    #define SPARE(bytes) 0  /* spare room would hide an overrun */
    #else
    #define SPARE(bytes) ((bytes) / 2)
    #endif
    #define HEADER 2  /* words before the entries; the first holds their capacity in bytes */

    static int grow_array(void *variable, size_t *header, size_t bytes) {
        bytes += SPARE(bytes);
        header = realloc(header, HEADER * sizeof(size_t) + bytes);
        if (!header) {
            PyGILState_STATE state = PyGILState_Ensure();
            PyErr_NoMemory();
            PyGILState_Release(state);
            return -1;
        }
        *header = bytes;
        header += HEADER;
        memcpy(variable, &header, sizeof header);
        return 0;
    }

    static inline int reserve_bytes(void *variable, size_t bytes, int clear) {
        size_t *entries;
        memcpy(&entries, variable, sizeof entries);
        if (!entries || entries[-HEADER] < bytes) {
            if (grow_array(variable, entries ? entries - HEADER : NULL, bytes)) return -1;
            memcpy(&entries, variable, sizeof entries);
        }
        if (clear) memset(entries, 0, bytes);
        return 0;
    }

    #define reserve(variable, n) reserve_bytes(variable, (size_t)(n) * sizeof **(variable), 0)
    #define cleared(variable, n) reserve_bytes(variable, (size_t)(n) * sizeof **(variable), 1)
    #define release(array) free((array) ? (size_t *)(array) - HEADER : NULL)
    """
    int reserve(void* variable, Py_ssize_t n) except -1
    int cleared(void* variable, Py_ssize_t n) except -1
    void release(void* array)
