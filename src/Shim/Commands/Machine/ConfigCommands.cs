using System.Text.Json.Nodes;
using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Diagnosis;
using GoShim.Core.Files;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;

namespace GoShim.Shim.Commands.Machine;

/// <summary>These commands work even if config.toml is invalid, because they are used to fix it.</summary>
internal static class ConfigCommands
{
    public static CommandSpec[] Specs =>
        [
            new("config list", "", "Show every setting, and where its value comes from", "config list", List)
            {
                Flags = [Flag.Json],
            },
            new("config get", "KEY", "Print one setting", "config get origin", Get)
            {
                Flags = [Flag.Json],
                Completes = Operand.Setting,
            },
            new(
                "config set",
                "KEY VALUE",
                "Save a setting; a list has commas between its items",
                "config set go-line latest-patch",
                Set
            )
            {
                Details = DescribeKeys,
                Completes = Operand.Setting,
            },
            new("config unset", "KEY", "Return a setting to its default", "config unset mirror", Unset)
            {
                Completes = Operand.Setting,
            },
        ];

    private static string DescribeKeys()
    {
        static string[][] RowsOf(Setting setting)
        {
            var values = setting.Shape == SettingShape.List ? $"a list, each item {setting.Values}" : setting.Values;
            var initial = setting.Default == "" ? "" : $" (default: {setting.Default})";
            return
            [
                [setting.Key, $"{setting.Meaning}."],
                ["", $"Takes {values}{initial}."],
            ];
        }
        return $"Keys:\n{Table.Of([.. Setting.All.SelectMany(RowsOf)], "  ")}";
    }

    private static int List(Invocation call)
    {
        var mistakes = call.Parts.Settings.LoadDespiteMistakes();
        var rows = call.Batch.Collect(Setting.All, call.Parts.SettingsSurvey.Of);
        call.ReportList(rows, row => ToJson(row, row.Shown), all => Table.Of(all, ToRow));
        return ShowMistakes(call, mistakes);
    }

    private static int Get(Invocation call)
    {
        var setting = Find(call);
        var mistakes = call.Parts.Settings.LoadDespiteMistakes();
        call.Batch.Try(() =>
            call.Report(call.Parts.SettingsSurvey.Of(setting), row => ToJson(row, row.Whole), row => row.Whole + "\n")
        );
        return ShowMistakes(call, mistakes);
    }

    private static int Set(Invocation call)
    {
        var setting = Find(call);
        call.Parts.Settings.Save(setting, ItemsOf(call, setting));
        return WarnIfOverridden(call, setting);
    }

    private static int Unset(Invocation call)
    {
        var key = call.Operands[0];
        var wasInFile = call.Parts.Config.Unset(key);
        if (call.Parts.Settings.Enforced.GetValueOrDefault(key) is { } held)
            call.Terminal.Warn($"the administrator's policy ({held.Place}) still sets `{key}`");
        // An unknown key can be removed too, because goshim warns about such keys.
        return wasInFile && Setting.Find(key) is null ? ExitCode.Done : WarnIfOverridden(call, Find(call));
    }

    private static Setting Find(Invocation call)
    {
        var key = call.Operands[0];
        return Setting.Find(key)
            ?? throw call.Misuse(
                $"there is no setting {Wording.Quote(key)}",
                Wording.DidYouMean(key, Setting.All.Select(setting => setting.Key)) ?? "`goshim config list` shows them"
            );
    }

    private static IReadOnlyList<string> ItemsOf(Invocation call, Setting setting)
    {
        var typed = setting.Split(call.Operands[1]);
        try
        {
            return setting.Validate(setting.IsAddress ? [.. typed.Select(InFullIfFolder)] : typed, "the command line");
        }
        catch (GoShimException invalid)
        {
            throw call.Misuse(invalid.Message, invalid.Hint);
        }
    }

    /// <summary>Makes a folder's path absolute, because the setting will be read from other working folders.</summary>
    private static string InFullIfFolder(string address) =>
        !address.Contains("://", StringComparison.Ordinal) && Directory.Exists(address)
            ? Paths.Clean(address)
            : address;

    private static int ShowMistakes(Invocation call, List<GoShimException> mistakes)
    {
        mistakes.ForEach(call.Terminal.Error);
        return mistakes.Count > 0 ? ExitCode.Failed : call.Outcome;
    }

    private static int WarnIfOverridden(Invocation call, Setting setting)
    {
        if (call.Parts.TrackedEnvironment.Variable(setting.Variable) is not null)
            call.Terminal.Warn($"{setting.Variable} is set, and overrides the file", $"unset {setting.Variable}");
        return ExitCode.Done;
    }

    private static string[] ToRow(SettingInForce row) =>
        [
            row.Setting.Key,
            row.Shown == "" ? "-" : row.Shown,
            row.Value.Source == SettingSource.Policy ? $"{row.Value.Place} (policy)" : row.Value.Place,
        ];

    private static JsonObject ToJson(SettingInForce row, string value) =>
        new()
        {
            ["key"] = row.Setting.Key,
            ["value"] = value,
            ["source"] = row.Value.Source switch
            {
                SettingSource.File => "file",
                SettingSource.Variable => "variable",
                SettingSource.Policy => "policy",
                _ => "default",
            },
            ["place"] = row.Value.Place,
            ["variable"] = row.Setting.Variable,
            ["meaning"] = row.Setting.Meaning,
        };
}
