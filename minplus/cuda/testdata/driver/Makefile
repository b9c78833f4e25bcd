# make OUT=directory INCLUDE=directory-of-cuda.h builds the stand-in in OUT.

CXXFLAGS = -std=c++17 -O3 -march=native -fPIC -fvisibility-inlines-hidden -fno-semantic-interposition \
	-fno-strict-aliasing -Wall -Wextra -Werror -isystem $(INCLUDE)
OBJECTS = $(patsubst %.cc,$(OUT)/%.o,$(wildcard *.cc)) $(OUT)/missing.o

$(OUT)/libcuda.so.1: $(OBJECTS)
	$(CXX) -shared -Wl,-soname,libcuda.so.1 -o $@ $^
	ln -sf libcuda.so.1 $(OUT)/libcuda.so

$(OUT)/%.o: %.cc $(wildcard *.h) Makefile
	$(CXX) $(CXXFLAGS) -c -o $@ $<

# cu links against most of the driver. Each function that driver.cc lacks ends the process.
$(OUT)/missing.o: Makefile
	$(CC) -E $(INCLUDE)/cuda.h | grep -oE '\bcu[A-Z]\w+' | sort -u | \
		sed 's/.*/__attribute__((weak)) int &(void) { fputs("the stand-in driver lacks &\\n", stderr); abort(); }/' | \
		$(CC) -fPIC -include stdio.h -include stdlib.h -c -o $@ -x c -
