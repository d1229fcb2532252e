using System.Globalization;

namespace CField.Numerics.Formulas;

/// <summary>
/// Reads a formula, with one method for each rule of this grammar. So -x^2 is -(x^2), and 2^3^2 is 2^9.
/// <code>
/// comparison = sum { (&lt; | &lt;= | &gt; | &gt;= | == | !=) sum }
/// sum        = product { (+ | -) product }
/// product    = signed { (* | /) signed }
/// signed     = (+ | -) signed | atom [ (^ | **) signed ]
/// atom       = number | name | `any name` | function(comparison, …) | (comparison)
/// </code>
/// </summary>
internal sealed class FormulaParser(string text, IReadOnlyList<string>? allowed, string option)
{
    private const int MostCharacters = 2000;
    private const int MostNesting = 50;
    private const int CharactersShown = 30;

    private readonly List<string> variables = [.. allowed ?? []];
    private int position;
    private int nesting;

    public IReadOnlyList<string> Variables => variables;

    public Expression Parse()
    {
        if (string.IsNullOrWhiteSpace(text))
        {
            throw new InputException("the formula is empty.", option);
        }

        if (text.Length > MostCharacters)
        {
            throw new InputException(
                $"the formula has {text.Length} characters, and the limit is {MostCharacters}.",
                option
            );
        }

        var formula = Comparison();
        return Next() is null ? formula : throw Unexpected();
    }

    // As in Python, a < x < b holds if both comparisons do.
    private Expression Comparison()
    {
        var left = Sum();
        Expression? all = null;
        while (Operation.Comparisons.Keys.FirstOrDefault(sign => Take(sign)) is { } sign)
        {
            // The middle term is evaluated twice, so chains within chains would take exponential time.
            if (all is not null && HasComparison(left))
            {
                throw Mistake("a comparison cannot stand in the middle of a chain such as a < x < b.", position - 1);
            }

            var right = Sum();
            var test = new Call(Operation.Comparisons[sign], left, right);
            all = all is null ? test : new Call(Operation.Multiply, all, test);
            left = right;
        }

        return all ?? left;
    }

    private static bool HasComparison(Expression expression) =>
        expression is Call call
        && (Operation.Comparisons.ContainsValue(call.Operation) || call.Arguments.Any(HasComparison));

    private Expression Sum()
    {
        var sum = Product();
        while (Next() is '+' or '-' or '−')
        {
            var operation = text[position++] == '+' ? Operation.Add : Operation.Subtract;
            sum = new Call(operation, sum, Product());
        }

        return sum;
    }

    private Expression Product()
    {
        var product = Signed();
        while (Next() is '*' or '×' or '·' or '/')
        {
            var operation = text[position++] == '/' ? Operation.Divide : Operation.Multiply;
            product = new Call(operation, product, Signed());
        }

        return product;
    }

    private Expression Signed()
    {
        if (++nesting > MostNesting)
        {
            throw Mistake($"the formula is nested more than {MostNesting} deep.", position);
        }

        var signed =
            Take("-") || Take("−") ? new Call(Operation.Negate, Signed())
            : Take("+") ? Signed()
            : Power();
        nesting--;
        return signed;
    }

    private Expression Power()
    {
        var atom = Atom();
        if (!Take("^") && !Take("**"))
        {
            return atom;
        }

        var exponent = Signed();
        return exponent is Number { Value: 2 }
            ? new Call(Operation.Square, atom)
            : new Call(Operation.Power, atom, exponent);
    }

    private Expression Atom()
    {
        var next = Next();
        var start = position;
        if (Take("("))
        {
            var inner = Comparison();
            Close(start);
            return inner;
        }

        if (Take("`"))
        {
            var end = text.IndexOf('`', position);
            position = end > position ? end + 1 : throw Mistake("this ` needs a name and a second `.", start);
            return Named(text[(start + 1)..end], start);
        }

        if (next is (>= '0' and <= '9') or '.')
        {
            return ReadNumber();
        }

        if (next is { } letter && (char.IsLetter(letter) || letter == '_'))
        {
            SkipWhile(character => char.IsLetterOrDigit(character) || character is '_' or '.');
            var name = text[start..position];
            return Next() == '(' ? Function(name, start) : Named(name, start);
        }

        throw next == '$'
            ? Mistake("a parameter can stand only in an option that its plugin declares with Formula = true.", start)
            : Mistake("a number, a name or '(' is missing.", start);
    }

    private Number ReadNumber()
    {
        var start = position;
        SkipWhile(character => char.IsAsciiDigit(character) || character == '.');
        if (text.AsSpan(position) is ['e' or 'E', >= '0' and <= '9' or '+' or '-', ..])
        {
            position += 2;
            SkipWhile(char.IsAsciiDigit);
        }

        var digits = text[start..position];
        var isNumber = double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out var value);
        return isNumber && double.IsFinite(value) ? new(value) : throw Mistake($"'{digits}' is not a number.", start);
    }

    private Expression Named(string name, int start)
    {
        if (!variables.Contains(name))
        {
            if (name is "pi" or "π")
            {
                return new Number(Math.PI);
            }

            if (allowed is not null)
            {
                var hint = Operation.Functions.ContainsKey(name)
                    ? $" Write {name}(…) for the function."
                    : $" The formula may use {string.Join(", ", allowed.Append("pi"))}.";
                throw Mistake($"'{name}' is not known.{hint}", start);
            }

            variables.Add(name);
        }

        return new Variable(name, variables.IndexOf(name));
    }

    private Expression Function(string name, int start)
    {
        if (!Operation.Functions.TryGetValue(name, out var function))
        {
            var hint = variables.Contains(name)
                ? $" Write {name}*(…) for a product."
                : Spelling.Suggest(name[(name.LastIndexOf('.') + 1)..], Operation.Functions.Keys);
            throw Mistake($"there is no function '{name}'.{hint}", start);
        }

        var opening = position++;
        var arguments = new List<Expression> { Comparison() };
        while (Take(","))
        {
            arguments.Add(Comparison());
        }

        Close(opening);
        if (name is "min" or "max" && arguments.Count > 2)
        {
            return arguments.Aggregate((a, b) => new Call(function, a, b));
        }

        var needed = function.Arguments == 1 ? "1 argument" : $"{function.Arguments} arguments";
        return arguments.Count == function.Arguments
            ? new Call(function, [.. arguments])
            : throw Mistake($"{name} takes {needed}, not {arguments.Count}.", start);
    }

    private void Close(int opening)
    {
        if (!Take(")"))
        {
            throw Next() is null ? Mistake("this '(' is never closed.", opening) : Unexpected();
        }
    }

    private char? Next()
    {
        SkipWhile(char.IsWhiteSpace);
        return position < text.Length ? text[position] : null;
    }

    private bool Take(string sign)
    {
        var found = Next() is not null && text.AsSpan(position).StartsWith(sign, StringComparison.Ordinal);
        position += found ? sign.Length : 0;
        return found;
    }

    private void SkipWhile(Func<char, bool> test)
    {
        while (position < text.Length && test(text[position]))
        {
            position++;
        }
    }

    private InputException Unexpected()
    {
        var cause = text[position] switch
        {
            ')' => "this ')' closes nothing.",
            ',' => "a comma stands only between a function's arguments. Write decimals with a point.",
            '²' or '³' => "write a power with ^, as in x^2.",
            var next when char.IsLetterOrDigit(next) || next == '(' =>
                "an operator is missing. Write * for a product, and numbers without units.",
            var next => $"'{next}' has no meaning in a formula.",
        };
        return Mistake(cause, position);
    }

    private InputException Mistake(string cause, int place)
    {
        var before = place > CharactersShown ? "…" + text[(place - CharactersShown)..place] : text[..place];
        var after =
            text.Length - place > CharactersShown ? text[place..(place + CharactersShown)] + "…" : text[place..];
        var excerpt = $"{before}▸{after}".ReplaceLineEndings(" ");
        return new($"at character {place + 1} of \"{excerpt}\": {cause}", option);
    }
}
