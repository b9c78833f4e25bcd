#pragma once

#include <cuda.h>
#include <sys/mman.h>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <map>
#include <string>

// Fault is a broken rule, and the result that a driver gives for it.
struct Fault {
    CUresult result;
    std::string why;
};

// Memory is a device's allocations. Its addresses mean nothing on the host or on
// another device, and are never used twice.
class Memory {
public:
    Memory(int device, size_t total) : total(total), next(uint64_t(device + 1) << 48) {}

    const size_t total;
    size_t used = 0;

    size_t count() const { return allocations.size(); }

    // allocate returns 0 if there is no room.
    uint64_t allocate(size_t size) {
        if (size > total - used) return 0;
        void *data = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
        if (data == MAP_FAILED) return 0;
        // Very negative, so that a value that was never set wins a minimum. The
        // rest of a huge allocation costs nothing until it is touched.
        memset(data, 0x81, std::min(size, size_t(64) << 20));
        const uint64_t address = next;
        next += (size + (1 << 20)) / 256 * 256;
        used += size;
        allocations[address] = {address, size, static_cast<char *>(data)};
        return address;
    }

    void release(uint64_t address) {
        const auto found = allocations.find(address);
        if (found == allocations.end()) throw Fault{CUDA_ERROR_INVALID_VALUE, "freeing what is not allocated"};
        munmap(found->second.data, found->second.size);
        used -= found->second.size;
        allocations.erase(found);
        recent = {};
    }

    void clear() {
        while (!allocations.empty()) release(allocations.begin()->first);
    }

    // at returns the storage of a range, which must lie in one allocation.
    char *at(uint64_t address, size_t size) {
        if (!recent.holds(address, size)) {
            auto after = allocations.upper_bound(address);
            if (after == allocations.begin() || !(--after)->second.holds(address, size))
                throw Fault{CUDA_ERROR_ILLEGAL_ADDRESS, "an access outside every allocation"};
            recent = after->second;
        }
        return recent.data + (address - recent.address);
    }

private:
    struct Allocation {
        uint64_t address;
        size_t size;
        char *data;

        bool holds(uint64_t at, size_t bytes) const { return at - address < size && bytes <= size - (at - address); }
    };

    std::map<uint64_t, Allocation> allocations;
    Allocation recent{};
    uint64_t next;
};
