// The only file that sees muParser. It parses; the arithmetic is the C library's, in the order written.
#include "expression/expression.hpp"

#include <muParser.h>

#include <cmath>
#include <mutex>

#include "expression/smooth_noise.hpp"
#include "support/constants.hpp"
#include "support/text.hpp"
#include "vlaskew/configuration.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::config {
namespace {

using input::Term;
using Unary = double (*)(double);
using Binary = double (*)(double, double);

const std::map<std::string, Unary>& unary_functions() {
  static const std::map<std::string, Unary> all = {{"abs", ::fabs},
                                                   {"acos", ::acos},
                                                   {"acosh", ::acosh},
                                                   {"asin", ::asin},
                                                   {"asinh", ::asinh},
                                                   {"atan", ::atan},
                                                   {"atanh", ::atanh},
                                                   {"ceil", ::ceil},
                                                   {"cos", ::cos},
                                                   {"cosh", ::cosh},
                                                   {"erf", ::erf},
                                                   {"erfc", ::erfc},
                                                   {"exp", ::exp},
                                                   {"floor", ::floor},
                                                   {"gamma", ::tgamma},
                                                   {"ln", ::log},
                                                   {"log", ::log},
                                                   {"log10", ::log10},
                                                   {"log2", ::log2},
                                                   {"rint", ::rint},
                                                   {"sin", ::sin},
                                                   {"sinh", ::sinh},
                                                   {"sqrt", ::sqrt},
                                                   {"tan", ::tan},
                                                   {"tanh", ::tanh},
                                                   {"sech", [](double a) { return 1 / std::cosh(a); }},
                                                   {"sign", [](double a) {
                                                      return a > 0 ? 1.0 : a < 0 ? -1.0 : a + 0.0;
                                                    }}};
  return all;
}

double negative(double value) { return -value; }

const std::map<std::string, Binary>& binary_functions() {
  static const std::map<std::string, Binary> all = {
      {"atan2", ::atan2}, {"fmod", ::fmod}, {"hypot", ::hypot}, {"pow", ::pow}, {"random", input::smooth_noise}};
  return all;
}

// `Formula` passes these two arguments at a time.
double least_of(const double* values, int count) { return std::fmin(values[0], values[count - 1]); }
double greatest_of(const double* values, int count) { return std::fmax(values[0], values[count - 1]); }

template <class Test>
Term comparison() {
  return {Term::Kind::comparison, {}, 0, 0, [](double a, double b) { return Test()(a, b) ? 1.0 : 0.0; }};
}

Term binary_term(mu::ECmdCode code) {
  static const std::map<mu::ECmdCode, Term> all = {
      {mu::cmADD, {Term::Kind::add}},
      {mu::cmSUB, {Term::Kind::subtract}},
      {mu::cmMUL, {Term::Kind::multiply}},
      {mu::cmDIV, {Term::Kind::divide}},
      {mu::cmPOW, {Term::Kind::call, {}, 0, 0, binary_functions().at("pow")}},
      {mu::cmLT, comparison<std::less<>>()},
      {mu::cmLE, comparison<std::less_equal<>>()},
      {mu::cmGT, comparison<std::greater<>>()},
      {mu::cmGE, comparison<std::greater_equal<>>()},
      {mu::cmEQ, comparison<std::equal_to<>>()},
      {mu::cmNEQ, comparison<std::not_equal_to<>>()},
      {mu::cmLAND, comparison<std::logical_and<>>()},
      {mu::cmLOR, comparison<std::logical_or<>>()}};
  const auto found = all.find(code);
  if (found == all.end()) throw mu::ParserError("it holds an operator that has no meaning here");
  return found->second;
}

/// From muParser's reverse Polish notation, whose variables lie in `place`.
std::vector<Term> terms_of(const mu::ParserByteCode& code, const input::Place& place) {
  std::vector<Term> terms;
  std::vector<std::size_t> stack;
  const auto push = [&](Term term, std::size_t operands) {
    if (operands > stack.size()) throw mu::ParserError("an operand is missing");
    term.operands.assign(stack.end() - static_cast<std::ptrdiff_t>(operands), stack.end());
    stack.resize(stack.size() - operands);
    stack.push_back(terms.size());
    terms.push_back(std::move(term));
  };
  const auto call = [](auto function) { return Term{Term::Kind::call, {}, 0, 0, function}; };
  std::map<int, std::size_t> variables;
  for (const mu::SToken* token = code.GetBase(); token->Cmd != mu::cmEND; ++token) {
    if (token->Cmd == mu::cmVAL) {
      push({Term::Kind::constant, {}, token->Val.data2}, 0);
    } else if (token->Cmd == mu::cmVAR) {
      const auto [known, is_new] = variables.emplace(token->Val.ptr - place.data(), terms.size());
      if (is_new) terms.push_back({Term::Kind::variable, {}, 0, known->first});
      stack.push_back(known->second);
    } else if (token->Cmd == mu::cmPOW && stack.size() > 1 && terms[stack.back()].value == 2) {
      stack.back() = stack[stack.size() - 2];
      push({Term::Kind::multiply}, 2);
    } else if (token->Cmd == mu::cmFUNC &&
               token->Fun.cb._pRawFun == reinterpret_cast<mu::erased_fun_type>(negative)) {
      push({Term::Kind::constant, {}, -1}, 0);
      push({Term::Kind::multiply}, 2);
    } else if (token->Cmd == mu::cmENDIF) {
      push({Term::Kind::choice}, 3);
    } else if (token->Cmd == mu::cmFUNC && token->Fun.argc == 1) {
      push(call([function = token->Fun.cb](double a, double) { return function.call_fun<1>(a); }), 1);
    } else if (token->Cmd == mu::cmFUNC && token->Fun.argc == 2) {
      push(call([function = token->Fun.cb](double a, double b) { return function.call_fun<2>(a, b); }), 2);
    } else if (token->Cmd == mu::cmFUNC) {
      const auto of_pair = [function = token->Fun.cb](double a, double b) {
        return function.call_multfun(std::array{a, b}.data(), 2);
      };
      for (int left = -token->Fun.argc; left > 1; --left) push(call(of_pair), 2);
    } else if (token->Cmd != mu::cmIF && token->Cmd != mu::cmELSE) {
      push(binary_term(token->Cmd), 2);
    }
  }
  if (stack.size() != 1) throw mu::ParserError("it is not one value");
  return terms;
}

std::vector<Term> parse_terms(const std::string& text, const NormalisedText& normalised,
                              const Variables& variables) {
  static std::mutex mutex;  // muParser's parsers share a locale
  const std::lock_guard<std::mutex> lock(mutex);
  try {
    mu::Parser parser;
    parser.EnableOptimizer(false);  // it reorders sums, and takes 0.5 && 1 for false
    parser.ClearConst();
    parser.DefineConst("pi", pi);
    parser.DefineConst("e", std::exp(1.0));
    for (const auto& [name, function] : unary_functions()) parser.DefineFun(name, function);
    for (const auto& [name, function] : binary_functions()) parser.DefineFun(name, function);
    parser.DefineInfixOprt("-", negative);
    parser.DefineFun("min", least_of);
    parser.DefineFun("max", greatest_of);
    input::Place place = {};
    for (const auto& [name, index] : variables) parser.DefineVar(name, &place[index]);
    parser.SetExpr(normalised.plain);
    parser.Eval();  // the first evaluation parses
    return terms_of(parser.GetByteCode(), place);
  } catch (const mu::ParserError& error) {
    refuse_expression(text, printable(error.GetMsg()));
  }
}

}  // namespace

const std::map<std::string, int>& known_functions() {
  static const std::map<std::string, int> all = [] {
    std::map<std::string, int> arguments = {{"min", -1}, {"max", -1}, {"sum", -1}, {"avg", 1}};
    for (const auto& entry : unary_functions()) arguments[entry.first] = 1;
    for (const auto& entry : binary_functions()) arguments[entry.first] = 2;
    return arguments;
  }();
  return all;
}

Variables variables_of(int space_axes, int velocity_axes, bool time) {
  Variables variables;
  for (int a = 0; a < space_axes; ++a) variables[{"xyz"[a]}] = a;
  for (int a = 0; a < velocity_axes; ++a) variables[{'v', "xyz"[a]}] = input::first_velocity + a;
  if (velocity_axes > 0) variables["v"] = input::first_velocity;
  if (time) variables["t"] = input::time_variable;
  return variables;
}

double evaluate_number(const std::string& text, NamedValues* constants) {
  input::Formula formula(parse_terms(text, normalise(text, {}, constants), {}), input::time_variable);
  const double value = formula(input::Place{});
  if (!std::isfinite(value)) refuse_expression(text, "its value is not finite");
  return value;
}

Function parse_function(const std::string& text, const Variables& variables, NamedValues* constants) {
  const NormalisedText normalised = normalise(text, variables, constants);
  const int second = variables.count("v") != 0 ? input::first_velocity : input::time_variable;
  const input::Formula formula(parse_terms(text, normalised, variables), second);
  Function function{normalised.stored, {}, {}, !formula.uses(input::time_variable)};
  // Only one is set, so that a caller who replaces `evaluate` in a 1D1V problem is obeyed.
  if (variables.count("y") == 0 && variables.count("vy") == 0) {
    function.evaluate = formula;
  } else {
    function.evaluate_at = formula;
  }
  return function;
}

}  // namespace vlaskew::config

namespace vlaskew {

Function parse_function(const std::string& text, const std::string& second_variable) {
  config::Variables variables = config::variables_of(1, second_variable == "v" ? 1 : 0, false);
  if (!second_variable.empty()) variables.emplace(second_variable, input::time_variable);
  return config::parse_function(text, variables, nullptr);
}

double evaluate_number(const std::string& text) { return config::evaluate_number(text, nullptr); }

}  // namespace vlaskew
