namespace CField.Terms;

/// <summary>The two components that a term joins.</summary>
internal abstract record LinkOptions
{
    [Option("The names of the two components.", Count = 2)]
    public required IReadOnlyList<string> Between { get; init; }

    public LinkTerm Link() =>
        Between[0] != Between[1]
            ? new(Between[0], Between[1])
            : throw new InputException("a term joins two different components", "terms");
}

[Plugin("contact", "The contact interaction of two components, g·n_a·n_b.", ResultsVersion = 1)]
internal sealed class Contact(Contact.Options options) : ITerm
{
    public EquationTerm For(TermSetting setting) => options.Link() with { Coupling = options.G };

    internal sealed record Options : LinkOptions
    {
        [Option("The dimensionless g_ab, in units of ħ²/m for the step's own atom.", Min = -3, Max = 3)]
        public required double G { get; init; }
    }
}

[Plugin("tunnelling", "Tunnelling or a Rabi coupling between two components, −J·(ψ_a*ψ_b + c.c.).", ResultsVersion = 1)]
internal sealed class Tunnelling(Tunnelling.Options options) : ITerm
{
    public EquationTerm For(TermSetting setting) =>
        options.Link() with
        {
            Tunnelling = 2 * Math.PI * options.Rate / 1000,
        };

    internal sealed record Options : LinkOptions
    {
        [Option("J/h. The populations swing at twice this frequency.", Unit = "Hz", Min = 0, Max = 1e5)]
        public required double Rate { get; init; }
    }
}
