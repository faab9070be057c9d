// Polynomials by their numbers in a list, with tables of sums and products that fill as they are needed.
//
// The entries of a complex, and what a reduction makes of them, mostly take few values: all of them in a small
// field. An operation that has occurred before is then one look at a table, some twenty times quicker.
#pragma once

#include "ring.hpp"

namespace amt {

// The list is full, so the work has to be done with the polynomials themselves.
struct TooManyValues : std::exception {};

// A ring as in engine/rings.hpp. The numbers depend on how threads take turns; nothing else does.
class Tabled {
  public:
    using Value = uint16_t;
    using Sum = Value;
    using Exact = Tabled;

    // With more values at the start, or fewer entries, the tables would not repay their setting up.
    static bool suits(size_t values, uint64_t entries) { return values <= capacity / 4 && entries >= 1 << 12; }

    explicit Tabled(const Polynomials& ring)
        : shared_(std::make_shared<Shared>(ring)), tables_(shared_->tables.get()) {
        for (int n : {0, 1}) number(ring.value(n));
    }

    Value number(const Polynomial& x) const {
        const std::lock_guard<std::mutex> lock(shared_->mutex);
        if (const auto found = shared_->numbers.find(x); found != shared_->numbers.end()) return found->second;
        const size_t count = shared_->numbers.size();
        if (count == capacity) throw TooManyValues();
        shared_->is_unit[count] = shared_->ring.is_unit(shared_->values[count] = x);
        return shared_->numbers[x] = Value(count);
    }
    const Polynomial& polynomial(Value a) const { return shared_->values[a]; }

    Value value(int64_t n) const { return n == 1 ? 1 : number(shared_->ring.value(n)); }
    bool is_zero(Value a) const { return !a; }
    bool is_unit(Value a) const { return shared_->is_unit[a]; }
    Value inverse(Value a) const { return known(inverses, a, 0); }
    Value negative(Value a) const { return known(negatives, a, 0); }
    Value product(Value a, Value b) const { return known(products, a, b); }
    void add_product(Sum& sum, Value a, Value b) const { sum = known(sums, sum, product(a, b)); }
    Value take(Sum& sum) const { return std::exchange(sum, 0); }

  private:
    static constexpr size_t capacity = 1024;
    static constexpr size_t stride = capacity + 32;  // so that the rows do not compete for one place in a cache
    enum Operation : size_t {                        // where its table starts
        inverses = 0,
        negatives = stride,
        products = 2 * stride,
        sums = products + capacity * stride,
        end = sums + capacity * stride
    };

    // A table holds a result plus 1, or 0 if that is not known.
    [[gnu::always_inline]] Value known(Operation operation, Value a, Value b) const {
        Value* const place = tables_ + operation + b * stride + a;
        const Value found = __atomic_load_n(place, __ATOMIC_ACQUIRE);
        return found ? Value(found - 1) : computed(operation, a, b, place);
    }

    [[gnu::noinline]] Value computed(Operation operation, Value a, Value b, Value* place) const {
        const Polynomials& ring = shared_->ring;
        const Polynomial &x = polynomial(a), &y = polynomial(b);
        const Value result = number(operation == inverses    ? ring.inverse(x)
                                    : operation == negatives ? ring.negative(x)
                                    : operation == products  ? ring.product(x, y)
                                                             : ring.sum(x, y));
        __atomic_store_n(place, Value(result + 1), __ATOMIC_RELEASE);
        return result;
    }

    struct Shared {  // among the copies that accumulators hold
        explicit Shared(const Polynomials& ring) : ring(ring) {
            if (!tables) throw std::bad_alloc();
        }

        const Polynomials ring;
        // Few rows are ever used, and these pages are not touched until then.
        std::unique_ptr<Value, void (*)(void*)> tables{static_cast<Value*>(std::calloc(end, sizeof(Value))),
                                                       std::free};
        std::mutex mutex;
        std::unordered_map<Polynomial, Value, Polynomial::Hash> numbers;
        Polynomial values[capacity];
        bool is_unit[capacity] = {};
    };

    std::shared_ptr<Shared> shared_;
    Value* tables_;
};

}  // namespace amt
