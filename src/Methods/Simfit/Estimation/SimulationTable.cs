using NatHist.Core;
using NatHist.Core.Text;

namespace NatHist.Methods.Simfit.Estimation;

/// <summary>The parameters and the summaries in use of every simulation, by column.</summary>
/// <remarks>A row with a value that is not finite has failed.</remarks>
internal sealed record SimulationTable(double[][] Parameters, double[][] Summaries)
{
    public int Count => Summaries[0].Length;

    public static void RequireEnoughSummaries(string[] parameters, string[] summaries)
    {
        if (summaries.Length < parameters.Length)
        {
            throw new InputException(
                $"There are fewer summaries ({Names.List(summaries)}) than parameters ({Names.List(parameters)}). " +
                "Add summaries, or estimate fewer parameters.");
        }
    }

    public double[] ParametersAt(int row) => Array.ConvertAll(Parameters, column => column[row]);

    public double[] SummariesAt(int row) => Array.ConvertAll(Summaries, column => column[row]);

    public bool HasPoint(int row) => Array.TrueForAll(Parameters, column => double.IsFinite(column[row]));

    public bool IsUsable(int row) => HasPoint(row) && Array.TrueForAll(Summaries, column => double.IsFinite(column[row]));
}
