// A Python object as a coefficient: an integer of any size, or an element of any ring.
#pragma once

#include <Python.h>

#include "control.hpp"

namespace amt::simplicial {

// Use it only while holding the interpreter's lock. A Python error stays set while Stopped unwinds.
class Object {
  public:
    explicit Object(PyObject* borrowed = nullptr) : object_(borrowed) { Py_XINCREF(object_); }
    Object(const Object& other) : Object(other.object_) {}
    ~Object() { Py_XDECREF(object_); }
    Object& operator=(Object other) {
        std::swap(object_, other.object_);
        return *this;
    }

    PyObject* get() const { return object_; }
    Object operator+(const Object& other) const { return owning(PyNumber_Add(object_, other.object_)); }
    Object operator-() const { return owning(PyNumber_Negative(object_)); }

    explicit operator bool() const {
        const int truth = PyObject_IsTrue(object_);
        if (truth < 0) throw Stopped();
        return truth;
    }

  private:
    static Object owning(PyObject* result) {
        if (!result) throw Stopped();
        Object owner;
        owner.object_ = result;
        return owner;
    }

    PyObject* object_;
};

}  // namespace amt::simplicial
