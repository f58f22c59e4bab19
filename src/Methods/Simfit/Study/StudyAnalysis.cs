using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Options;
using NatHist.Core.Results;
using NatHist.Core.Text;
using NatHist.Methods.Abc;
using NatHist.Methods.Abc.Simulators;
using NatHist.Methods.Simfit.Designs;
using NatHist.Methods.Simfit.Estimation;
using NatHist.Methods.Simfit.Rounds;

namespace NatHist.Methods.Simfit.Study;

internal sealed record SimfitStudyOptions : RoundOptions
{
    [Option("The parameters at which data sets are simulated.", "NAME=X,...", Required = true)]
    public NamedNumber[] Truth { get; init; } = [];

    [Option("Starting values. They are the centre of the design; by default the truth.", "NAME=X,...")]
    public NamedNumber[] Start { get; init; } = [];

    [Option("Data sets to simulate at the truth and fit.", "N", AtLeast = 2, AtMost = 1e6)]
    public int Datasets { get; init; } = 1_000;

    [Option("Give each data set the rounds of a whole 'simfit run', in place of one round for all.")]
    public bool Iterate { get; init; }
}

internal sealed class StudyAnalysis : Analysis<SimfitStudyOptions>
{
    public override string Name => "simfit study";

    public override string Purpose => "Measure the bias, variance and coverage of simfit over simulated data sets.";

    public override DataNeed DataNeed => DataNeed.None;

    public override string DataHelp => "";

    public override string Example => "--simulator weibull --truth rho=1,gamma=1.5 --spacing 0.05";

    public override IReadOnlyList<string> Columns => [];

    public override IReadOnlyList<string> Outputs => ["study", "fit"];

    protected override PreparedAnalysis Prepare(SimfitStudyOptions options, AnalysisInput input)
    {
        options.Simulation.Check(data: null, observed: null, constantsFlag: "--fix");
        if (!options.Iterate && options.Rule() != SearchRule.Usual)
        {
            throw new InputException("--confirm, --iterations and --adapt are for --iterate. Add that, or leave them out.");
        }

        var rule = options.Rule();
        var design = Design.Of(CentreOf(options), options.Design);
        var truth = Array.ConvertAll(design.Terms, term => options.Truth.First(pair => Names.Same(pair.Name, term)).Value);
        return ChosenSimulator.Prepare(options.Simulation, input, SizedModel.Of(options.Simulation, data: null), simulator =>
        {
            var wanted = options.Simulation.Summaries is [_, ..] named ? named : simulator.Summaries;
            var inUse = ParameterLists.Locate(wanted, simulator.Summaries, "--summaries");
            var experiment = Experiment.Of(simulator, design, options.Start.Length > 0 ? "--start" : "--truth", inUse, options);
            experiment.RequireInRange(truth, "--truth");
            return new Trial(experiment, rule, truth, simulator.Description, options).Run;
        });
    }

    // The parameters that --start leaves out start at the truth, which then gives the order too.
    private static NamedNumber[] CentreOf(SimfitStudyOptions options)
    {
        var names = Array.ConvertAll(options.Truth, pair => pair.Name);
        if (options.Start.FirstOrDefault(pair => Names.IndexOf(names, pair.Name) < 0) is { } stray)
        {
            throw new InputException($"--start gives {stray.Name}, which has no value in --truth. Give it there too.");
        }

        var started = ParameterLists.Locate(options.Start.Select(pair => pair.Name), names, "--start");
        return started.Length == names.Length
            ? options.Start
            : [.. options.Truth.Select((pair, position) => Array.IndexOf(started, position) is >= 0 and var i ? options.Start[i] : pair)];
    }

    /// <param name="Simulator">In words.</param>
    private sealed record Trial(Experiment Experiment, SearchRule Rule, double[] Truth, string Simulator, SimfitStudyOptions Options)
    {
        public async Task<AnalysisResult> Run(ICompute compute)
        {
            var warnings = new List<string>();
            var inversion = Options.Iterate ? null : await OneRound(compute, warnings);
            if (Options is { Iterate: true, Estimator: EstimatorKind.Separate, Truth.Length: > 1 })
            {
                warnings.Add(Inversion.SeparateWarning);
            }

            compute.BeginStage("Fitting data sets", Options.Datasets);
            var work = new FitDatasets(Experiment.SourceAt(Truth, "data sets"), Experiment, Rule, inversion?.Estimator);
            var fits = await compute.Draw(new IndexRange(0, Options.Datasets), work).SelectMany(batch => batch).ToArrayAsync();

            var start = PointText.Of(Experiment.First.Terms, Experiment.First.Centre);
            var fitted = inversion is null
                ? $"Each of {Options.Datasets:N0} data sets simulated at the truth had rounds of its own, from {start}, with the " +
                    $"{OptionText.Format(Options.Estimator)} estimator."
                : $"{inversion.InWords()} The estimator of one round, about {start}, was applied to {Options.Datasets:N0} data sets " +
                    "simulated at the truth.";
            var method = $"{RunFindings.Setting(Experiment, Simulator, Options.Fix)} {fitted}";
            return new StudyFindings(Experiment.First.Terms, Truth, fits, Options.Level).ToResult(method, warnings);
        }

        private async Task<Inversion> OneRound(ICompute compute, List<string> warnings)
        {
            compute.BeginStage("Simulating the design", Experiment.SimulationsInRound);
            var round = await Experiment.Simulate(compute, Experiment.First, "round 1", keepsRows: false);
            AbcOutput.WarnOfFailures(round.Failed, Experiment.SimulationsInRound, warnings);
            warnings.AddRange(round.Inversion.Warnings());
            return round.Inversion;
        }
    }
}
