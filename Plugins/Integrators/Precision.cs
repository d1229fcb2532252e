namespace CField.Integrators;

/// <summary>The floating-point numbers that a field is kept in.</summary>
internal enum Precision
{
    Double,
    Single,
}
