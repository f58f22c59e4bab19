using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Results;

namespace NatHist.Methods.History.Rounds;

internal sealed class RoundsAnalysis : Analysis<RoundsOptions>
{
    public override string Name => "history rounds";

    public override string Purpose => "Estimate sojourn, sensitivity and the indolent share from a trial's counts by screening round.";

    public override string DataHelp =>
        "One row for each round, in any order: age, screened, screen_detected, interval_cases and follow_up (in years).";

    public override string Example => "trial.csv --onset-from 45 --fix indolent=0";

    public override IReadOnlyList<string> Columns => [];

    public override IReadOnlyList<string> Outputs => ["estimates", "fit", "tests", "rounds"];

    protected override PreparedAnalysis Prepare(RoundsOptions options, AnalysisInput input)
    {
        var fixedValues = RoundsParameter.FixedValues(options.Fix);
        var trial = Trial.Read(input.Data, options);
        RequirePossible(trial, fixedValues);
        if (trial.CrudeRate == 0)
        {
            throw new NoAnswerException($"{input.Data.Source} has no cases at all, so it says nothing of the disease. Check the counts.");
        }

        var free = fixedValues.Count(double.IsNaN);
        if (free > trial.FreeCells)
        {
            throw new NoAnswerException(
                $"{input.Data.Source} has {trial.FreeCells} independent counts, too few for {free} parameters. " +
                $"Hold {free - trial.FreeCells} more with --fix, as in --fix indolent=0.");
        }

        return new PreparedAnalysis(_ => Run(trial, fixedValues, options.Level));
    }

    private static void RequirePossible(Trial trial, double[] fixedValues)
    {
        if (fixedValues[RoundsParameter.Sensitivity] == 0 && trial.Rounds.Any(round => round.ScreenDetected > 0))
        {
            throw new InputException("--fix sensitivity=0 is impossible, since screens detected cases. Raise it.");
        }

        if (fixedValues[RoundsParameter.Indolent] == 1 && trial.Rounds.Any(round => round.IntervalCases > 0))
        {
            throw new InputException("--fix indolent=1 is impossible, since some cases gave symptoms. Lower it.");
        }
    }

    private static async Task<AnalysisResult> Run(Trial trial, double[] fixedValues, double level)
    {
        var fit = await RoundsFit.Find(trial, fixedValues, level);
        return fit.Top.Converged
            ? await new RoundsFindings(trial, fixedValues, fit, level).ToResult()
            : throw new NoAnswerException("The search for the maximum did not converge. Hold a parameter, as in --fix indolent=0.");
    }
}
