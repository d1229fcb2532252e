using System.Globalization;
using static System.FormattableString;

namespace CField.Fitters;

/// <summary>A workflow's parameter that a fit chooses.</summary>
internal sealed record FittedParameter
{
    [Option("The parameter's name.")]
    public required string Name { get; init; }

    [Option("A first guess, or the name of a result in 'of' that gives one; auto is the best point of the sweep.")]
    public string? Start { get; init; }

    [Option("Its known value, as of a calibration. It is held there unless it has an 'error'.")]
    public string? Value { get; init; }

    [Option("The standard error of 'value', with its unit or in %. The fit may then move it, at that price.")]
    public string? Error { get; init; }

    [Option("The distance between simulations, with its unit or in %; auto is 10%, or else 'error'.")]
    public string? Step { get; init; }

    [Option("The least value to try.")]
    public string? Min { get; init; }

    [Option("The greatest value to try.")]
    public string? Max { get; init; }
}

/// <summary>
/// The values of a parameter at which simulations may run, counted by whole numbers. They do not depend on the data, so
/// the next day's fit finds the same simulations in the store.
/// </summary>
internal sealed class Ladder
{
    private const double UsualStep = 0.1;

    private readonly bool isRelative;
    private readonly double step;
    private readonly double origin;

    public Ladder(FittedParameter parameter, IReadOnlyList<StepInput> inputs)
    {
        Name = parameter.Name;
        var tried = inputs
            .SelectMany(input => input.Point)
            .FirstOrDefault(axis => axis.Label.Name == Name && axis.Number is not null);
        (double Value, string? Unit) first =
            (parameter.Value ?? parameter.Start) is { } text ? Read(text, inputs)
            : tried is null ? throw Mistake("needs a 'start'")
            : (double.NaN, tried.Label.Unit);
        (First, Unit) = (first.Value, first.Unit ?? "");
        (Value, Error) = (parameter.Value is null ? null : First, parameter.Error is { } error ? Distance(error) : 0);
        if (Value is null && Error > 0)
        {
            throw Mistake("has an 'error' but no 'value'");
        }

        isRelative = parameter.Step?.EndsWith('%') ?? Value is null;
        step =
            isRelative ? Math.Log(1 + (parameter.Step is { } share ? Percent(share) : UsualStep))
            : parameter.Step is { } own ? Distance(own)
            : Error;
        origin = Value ?? (isRelative ? 1 : 0);
        if (!IsHeld && (!(step > 0) || (isRelative && First <= 0)))
        {
            throw Mistake("needs a positive 'step', and one with a unit unless the parameter is positive");
        }

        Least =
            parameter.Min is { } min && !IsHeld && PlaceOf(InUnit(min)) is var low && double.IsFinite(low)
                ? Math.Ceiling(low - 1e-6)
                : -1e6;
        Most = parameter.Max is { } max && !IsHeld ? Math.Floor(PlaceOf(InUnit(max)) + 1e-6) : 1e6;
        if (Most - Least < 2)
        {
            throw Mistake("needs room for two steps between 'min' and 'max'");
        }
    }

    public string Name { get; }

    public string Unit { get; }

    /// <summary>The first guess; NaN if the sweep is to give it.</summary>
    public double First { get; }

    public double? Value { get; }

    public double Error { get; }

    public bool IsHeld => Value is not null && Error == 0;

    /// <summary>The lowest and highest rungs.</summary>
    public double Least { get; }

    public double Most { get; }

    public double PlaceOf(double value) => (isRelative ? Math.Log(value / origin) : value - origin) / step;

    public double ValueAt(double place) => isRelative ? origin * Math.Exp(step * place) : origin + step * place;

    /// <summary>A rung as a workflow would write it.</summary>
    public string TextAt(int rung) =>
        Invariant(
                $"{double.Parse((IsHeld ? First : ValueAt(rung)).ToString(IsHeld ? "G12" : "G6", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)} {Unit}"
            )
            .Trim();

    private (double Value, string? Unit) Read(string text, IReadOnlyList<StepInput> inputs) =>
        inputs.Select(input => input.Result.Find(text)).OfType<Quantity>().FirstOrDefault() is { } found
            ? found.Estimate.HasValue
                ? (found.Estimate.Value, found.Label.Unit)
                : throw new StepFailedException($"there is no first guess at '{Name}': {found.Estimate.Reason}")
            : Units.Read(text)
                ?? throw Mistake($"has '{text}', which is neither a number nor a result of the steps in 'of'");

    private double InUnit(string text) =>
        Units.Read(text) is var (value, unit) && (unit == Unit || value == 0)
            ? value
            : throw Mistake($"is in '{Unit}', which does not fit '{text}'");

    private double Percent(string text) =>
        Units.Read(text[..^1]) is (var value, "") ? value / 100 : throw Mistake($"cannot read '{text}'");

    private double Distance(string text) => text.EndsWith('%') ? Percent(text) * Math.Abs(First) : InUnit(text);

    private InputException Mistake(string text) => new($"the parameter '{Name}' {text}", "parameters");
}
