namespace CField.Simulations;

internal record ActionOptions
{
    [Option("The component of a mixture to act on; auto is each.", Added = true)]
    public string? Component { get; init; }
}
