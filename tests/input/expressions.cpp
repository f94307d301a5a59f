#include <cmath>
#include <thread>

#include "input/support.hpp"

using namespace vlaskew;
using namespace input_tests;

TEST_CASE("Expressions follow the rules of mathematics") {
  CHECK(evaluate_number("pi") == std::acos(-1.0));
  CHECK(evaluate_number("-2^2") == -4);
  CHECK(evaluate_number("2^3^2") == 512);
  CHECK(evaluate_number("2**-1") == 0.5);
  CHECK(evaluate_number("1/2") == 0.5);
  CHECK(evaluate_number("log(e)") == 1);
  CHECK(evaluate_number("max(1, 2) >= 2 ? 3 : 4") == 3);
  CHECK(evaluate_number("0.1") == 0.1);
}

TEST_CASE("A bad expression says what is wrong") {
  const auto message = [](const char* text) { return refusal_of([&] { parse_function(text, "v"); }); };
  CHECK_THAT(message("2x"), ContainsSubstring("* missing"));
  CHECK_THAT(message("x = 2"), ContainsSubstring("=="));
  CHECK_THAT(message("coss(x)"), ContainsSubstring("unknown name \"coss\""));
  CHECK_THAT(message("(x"), ContainsSubstring("parenthesis"));
  CHECK_THAT(refusal_of([] { evaluate_number("1/0"); }), ContainsSubstring("not finite"));
}

TEST_CASE("Copies of a function evaluate side by side") {
  constexpr int count = 20000;
  std::vector<double> x(count), v(count);
  for (int i = 0; i < count; ++i) {
    x[i] = i;
    v[i] = i - i % 3;
  }
  for (const int x_factor : {0, 1}) {
    const Function original = parse_function(x_factor == 0 ? "-v^2" : "x - v^2", "v");
    std::vector<std::vector<double>> values(3, std::vector<double>(count));
    original.evaluate(x.data(), v.data(), values[0].data(), 1);
    std::vector<std::thread> threads;
    threads.reserve(values.size());
    for (auto& result : values) {
      threads.emplace_back(
          [&, copy = original, out = result.data()] { copy.evaluate(x.data(), v.data(), out, count); });
    }
    for (std::thread& thread : threads) thread.join();
    int wrong = 0;
    for (const auto& result : values) {
      for (int i = 0; i < count; ++i) wrong += result[i] != x_factor * x[i] - v[i] * v[i];
    }
    CHECK(wrong == 0);
  }
}

TEST_CASE("Every function and operator gives the C library's result") {
  const std::vector<std::pair<std::string, double (*)(double)>> functions = {
      {"abs", ::fabs},  {"acos", ::acos},   {"acosh", ::acosh}, {"asin", ::asin},   {"asinh", ::asinh},
      {"atan", ::atan}, {"atanh", ::atanh}, {"ceil", ::ceil},   {"cos", ::cos},     {"cosh", ::cosh},
      {"erf", ::erf},   {"erfc", ::erfc},   {"exp", ::exp},     {"floor", ::floor}, {"gamma", ::tgamma},
      {"ln", ::log},    {"log", ::log},     {"log10", ::log10}, {"log2", ::log2},   {"rint", ::rint},
      {"sin", ::sin},   {"sinh", ::sinh},   {"sqrt", ::sqrt},   {"tan", ::tan},     {"tanh", ::tanh}};
  const std::vector<double> x = {-1e8, -2.5, -0.5, -1e-17, 0, 1e-17, 0.5, 1, 1 + 1e-15, 2.5, 1000, 1e200};
  const auto compare = [&](const std::string& text, const auto& expected) {
    INFO(text);
    std::vector<double> values(x.size()), t(x.rbegin(), x.rend());
    parse_function(text, "t").evaluate(x.data(), t.data(), values.data(), x.size());
    int wrong = 0;
    for (std::size_t i = 0; i < x.size(); ++i) {
      const double exact = expected(x[i], t[i]);
      wrong += values[i] != exact && !(std::isnan(values[i]) && std::isnan(exact));
    }
    CHECK(wrong == 0);
  };
  for (const auto& entry : functions)
    compare(entry.first + "(x)", [&](double a, double) { return entry.second(a); });
  compare("atan2(x, t)", ::atan2);
  compare("x^t", ::pow);
  compare("fmod(x, t)", ::fmod);
  compare("max (x, t, 0.75)", [](double a, double b) { return std::max({a, b, 0.75}); });
  compare("(x - 0.5)/1e-3*3", [](double a, double) { return (a - 0.5) / 1e-3 * 3; });
  compare("x && t", [](double a, double b) { return a != 0 && b != 0; });
  compare("x > 0 ? t < 0 ? 1 : 2 : x == 0 ? 3 : 4", [](double a, double b) {
    return a > 0 ? (b < 0 ? 1 : 2) : a == 0 ? 3 : 4;
  });
  CHECK(evaluate_number("0.5&&1") == 1);
  CHECK(evaluate_number("0.5||0") == 1);
}

TEST_CASE("A chain of comparisons holds where each link does") {
  const auto at = [](const char* text, double t) {
    double value = 0;
    parse_function(text, "t").evaluate(&t, &t, &value, 1);
    return value;
  };
  for (const double t : {-3.0, 0.5, 1.0, 1.5, 2.0, 7.0}) {
    CHECK(at("5*(1<t<2)", t) == (t == 1.5 ? 5 : 0));
    CHECK(at("2 >= max(t, -9) > 0.5 > -1 ? 3 : 4", t) == (t > 0.5 && t <= 2 ? 3 : 4));
    CHECK(at("t < 0 || 1 <= -(-t) < 2", t) == (t < 0 || (t >= 1 && t < 2) ? 1 : 0));
    CHECK(at("(1 < t) < 2", t) == 1);
  }
  CHECK_THAT(refusal_of([] { evaluate_number("1 < 2 == 3 < 4"); }), ContainsSubstring("add parentheses"));
}

TEST_CASE("A function remembers nothing that has changed") {
  const Function f = parse(planar + "[field]\nexternal = 'cos(x)*t + y'").problem.external_field;
  std::vector<double> x = {1, 2, 3}, y = {5, 5, 5}, values(3);
  for (int round = 0; round < 6; ++round) {
    const double t = round < 3 ? 1 : round;
    (round % 2 == 0 ? x : y)[round % 3] += 1;
    f.sample({values.size() - round % 2, {x.data(), y.data()}, {}, t}, values.data());
    for (int i = 0; i < 3 - round % 2; ++i) CHECK(values[i] == Approx(std::cos(x[i]) * t + y[i]).epsilon(1e-15));
  }
}

TEST_CASE("Code that replaces a parsed function's evaluate is obeyed") {
  Function f = parse(minimal + "distribution = 'x'").problem.species[0].distribution;
  f.evaluate = [](const double*, const double* v, double* values, std::size_t) { *values = *v; };
  const double x = 1, v = 2;
  double value = 0;
  f.sample({1, {&x}, {&v}}, &value);
  CHECK(value == 2);
}
