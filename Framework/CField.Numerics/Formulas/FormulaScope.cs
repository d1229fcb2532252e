namespace CField.Numerics;

/// <summary>A number that a workflow names for a formula: <c>{ "name": "L", "value": "$box" }</c>.</summary>
public sealed record FormulaConstant
{
    /// <summary>What the formula calls it.</summary>
    [Option("What the formula calls it.")]
    public required string Name { get; init; }

    /// <summary>A number, perhaps with a unit.</summary>
    [Option("A number or a parameter such as $box. One with a unit is converted to um, nK and ms.")]
    public required string Value { get; init; }
}

/// <summary>
/// The single numbers that a formula may name. They are looked for among the constants, the inputs' own values, the
/// values of the steps before those, the swept parameters, and the gas. STEP.NAME asks for the value of one step.
/// </summary>
public sealed class FormulaScope
{
    private static readonly Dictionary<string, Func<Gas, double?>> OfGas = new()
    {
        ["g"] = gas => gas.Coupling,

        // ħ²/(m·k_B) in nK·µm², and ħ/m in µm²/ms.
        ["hbar2_over_m"] = gas => gas.Units.Nanokelvin,
        ["hbar_over_m"] = gas => 1 / gas.Units.Millisecond,
    };

    private readonly Dictionary<string, double> constants = [];
    private readonly string option;

    /// <summary>Checks the constants.</summary>
    /// <param name="constants">What the workflow gave.</param>
    /// <param name="option">The option that holds the formula, for an error to point at.</param>
    /// <exception cref="InputException">A constant is not a number, or is given twice.</exception>
    public FormulaScope(IReadOnlyList<FormulaConstant> constants, string option)
    {
        this.option = option;
        foreach (var constant in constants)
        {
            var amount = Units.Read(constant.Value)
                ?? throw new InputException(
                    $"the constant {constant.Name} is '{constant.Value}', not a number.",
                    "constants"
                );
            if (!this.constants.TryAdd(constant.Name, amount.Value))
            {
                throw new InputException($"the constant {constant.Name} is given twice.", "constants");
            }
        }
    }

    /// <summary>The number with this name, or null if there is none.</summary>
    /// <exception cref="InputException">The inputs give the name different values.</exception>
    public Estimate? Find(string name, IReadOnlyList<StepInput> inputs)
    {
        if (constants.TryGetValue(name, out var constant))
        {
            return constant;
        }

        var steps = name.Split('.', 2) is [var step, var inner]
            ? Single(name, Steps(inputs).Where(input => input.Step == step), input =>
                input.Result.Find(inner)?.Estimate
            )
            : null;
        return steps
            ?? Single(name, inputs, input => input.Result.Find(name)?.Estimate)
            ?? Single(name, inputs, input => input.Find(name)?.Estimate)
            ?? Single(name, inputs, input => FromGas(name, input.Gas));
    }

    /// <summary>Refuses, before the run, a name that the inputs are known not to give.</summary>
    /// <exception cref="InputException">There is one.</exception>
    public void Check(IEnumerable<string> names, IReadOnlyList<Preview> inputs)
    {
        foreach (var name in names.Except(constants.Keys).Except(OfGas.Keys))
        {
            Preview.RequireName(inputs, name[(name.IndexOf('.', StringComparison.Ordinal) + 1)..], option);
        }
    }

    /// <summary>The error for a name that <see cref="Find"/> did not find.</summary>
    public InputException Missing(string name, IReadOnlyList<StepInput> inputs)
    {
        var known = inputs.SelectMany(input => input.Names()).Concat(constants.Keys).ToList();
        var cause =
            inputs.Any(input => input.FindTable(name) is not null)
                ? $"'{name}' is a column, where a single value is needed."
            : known.Contains(name) ? $"'{name}' has no single value here."
            : $"no input has a quantity '{name}'.{Spelling.Suggest(name, known)} "
                + "Give other numbers under \"constants\".";
        return new(cause, option);
    }

    private static Estimate? FromGas(string name, Gas? gas) =>
        gas is not null && OfGas.GetValueOrDefault(name)?.Invoke(gas) is { } value ? Estimate.Exact(value) : null;

    private static IEnumerable<StepInput> Steps(IReadOnlyList<StepInput> inputs) =>
        inputs.SelectMany(input => Steps(input.Upstream).Prepend(input));

    private Estimate? Single(string name, IEnumerable<StepInput> inputs, Func<StepInput, Estimate?> valueOf)
    {
        var found = inputs
            .Select(input => (input.Step, Estimate: valueOf(input)))
            .Where(entry => entry.Estimate is not null)
            .DistinctBy(entry => entry.Estimate!.Value)
            .ToList();
        if (found is not [var first, var second, ..])
        {
            return found.FirstOrDefault().Estimate;
        }

        throw new InputException(
            first.Step == second.Step
                ? $"'{name}' differs between the gathered points. Use it in a compute step without \"over\"."
                : $"'{name}' could be `{first.Step}.{name}` or `{second.Step}.{name}`. Write the one that you mean.",
            option
        );
    }
}
