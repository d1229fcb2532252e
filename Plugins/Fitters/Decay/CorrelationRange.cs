namespace CField.Fitters;

/// <summary>The options of the fits to g¹(r).</summary>
internal sealed record CorrelationRange
{
    [Option("The least and greatest distance to fit; the range stops at half the box.", Count = 2)]
    public IReadOnlyList<Distance> Range { get; init; } =
    [new(10, DistanceUnit.ThermalWavelength), new(40, DistanceUnit.ThermalWavelength)];
}
