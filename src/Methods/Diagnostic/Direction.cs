namespace NatHist.Methods.Diagnostic;

/// <summary>Which values of a marker point to disease.</summary>
internal enum Direction
{
    Higher,
    Lower,
}
