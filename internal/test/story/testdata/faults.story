# Wrong files, each a sample of its kind. With "truth", every state on the way is checked too.

== A stranger's termination between two correct files never touches the account
truth 1 works
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
settle
mistaken roster
  1,Quinn,Ivanova,quinn@b.example,IT,2023-02-01,2027-01-31
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
conclude
> account zoe@a.example: Zoe Weber; of 1
> or
> account zoe@a.example: Zoe Weber; of 1
> review of 1, identity_change: delete zoe@a.example
>   The departure has this person's id, but other details (Quinn Ivanova, quinn@b.example), so it may be someone else's.
# The order decides whether the second file met the first one's leave. The next read ends the review.
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
> account zoe@a.example: Zoe Weber; of 1

== A relative's termination is a review
truth 1 works
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
settle
mistaken roster
  1,Soren,Weber,soren@b.example,IT,2023-02-01,2027-01-31
> account zoe@a.example: Zoe Weber; of 1
> review of 1, identity_change: delete zoe@a.example
>   The departure has this person's id, but other details (Soren Weber, soren@b.example), so it may be someone else's.

== Another employee on a leaver's id is a review, and never gets the leaver's login
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
settle
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,2027-02-26
settle
roster
  1,Piotr,Oneill,piotr@b.example,IT,2023-02-01,
> review of 1, identity_change: make them an account
>   This id had the account zoe@a.example, of Zoe Weber. Its holder is now called Piotr Oneill, so it may mean someone else.
approve
> account piotr@b.example: Piotr Oneill; of 1, made again

== A renamed department of 43 adopted accounts and one that was created is a bulk review
set Scope department == "IT"
account 10..52 old# Pat Roe# p#@a.example
roster
  10..53,Pat,Roe#,p#@a.example,IT,2020-01-06,
roster
  10..53,Pat,Roe#,p#@a.example,Technology,2020-01-06,
> 43 × account old#: Pat Roe#, p#@a.example; of #
> 1 × account p#@a.example: Pat Roe#; of #
> 43 × review of #, bulk: record that they are outside the scope; old# stays
>   One read takes 44 people out of the scope, as a renamed department would.
> 1 × review of #, bulk: delete p#@a.example
>   One read takes 44 people out of the scope, as a renamed department would.

== Another company's file is one bulk review, and nothing else
roster
  10..32,Pat,Roe#,p#@a.example,IT,2020-01-06,
roster
  10..10,Quinn,Ivanova#,q#@b.example,IT,2020-01-06,2027-01-31
  11..12,Pat,Ivanova#,q#@b.example,IT,2020-01-06,
  13..37,Quinn,Ivanova#,q#@b.example,IT,2020-01-06,
  38..38,Omar,Haddad,omar@b.example,IT,2012-01-02,2020-01-31
  39..39,Lena,,lena@b.example,IT,2012-01-02,
> 23 × account p#@a.example: Pat Roe#; of #
> 1 × review of #, bulk: delete p#@a.example
>   In one read, 21 of 23 known ids seem to be other people's, as in another company's file. Nothing of it is applied.
> 2 × review of #, bulk: change p#@a.example's email from "p#@a.example" to "q#@b.example", last_name from "Roe#" to "Ivanova#"
>   In one read, 21 of 23 known ids seem to be other people's, as in another company's file. Nothing of it is applied.
> 20 × review of #, bulk: change p#@a.example's email from "p#@a.example" to "q#@b.example", first_name from "Pat" to "Quinn", last_name from "Roe#" to "Ivanova#"
>   In one read, 21 of 23 known ids seem to be other people's, as in another company's file. Nothing of it is applied.
> 5 × review of #, bulk: make them an account
>   In one read, 21 of 23 known ids seem to be other people's, as in another company's file. Nothing of it is applied.
> 1 × review of #, bulk: record the departure, and delete any account that has their name and address
>   In one read, 21 of 23 known ids seem to be other people's, as in another company's file. Nothing of it is applied.
> 1 × review of #, bulk: record it; there is no account yet
>   In one read, 21 of 23 known ids seem to be other people's, as in another company's file. Nothing of it is applied.
roster
  10..32,Pat,Roe#,p#@a.example,IT,2020-01-06,
> 23 × account p#@a.example: Pat Roe#; of #
show 10
show 11
show 37
show 38
> on record for 10: Pat, Roe10, p10@a.example
> on record for 11: Pat, Roe11, p11@a.example
> on record for 37: nothing
> on record for 38: nothing

== Last month's roster is a bulk review from three leavers on
roster
  10..29,Pat,Roe#,p#@a.example,IT,2020-01-06,
roster
  10..12,Pat,Roe#,p#@a.example,IT,2020-01-06,2027-02-15
roster
  10..29,Pat,Roe#,p#@a.example,IT,2020-01-06,
> 17 × account p#@a.example: Pat Roe#; of #
> 3 × review of #, bulk: make their account again
>   One read brings back 3 past leavers with no newer hire date, as an old file would.

== Two leavers who are back are ordinary creations
roster
  10..29,Pat,Roe#,p#@a.example,IT,2020-01-06,
roster
  10..11,Pat,Roe#,p#@a.example,IT,2020-01-06,2027-02-15
roster
  10..29,Pat,Roe#,p#@a.example,IT,2020-01-06,
> 2 × account p#@a.example: Pat Roe#; of #, made again
> 18 × account p#@a.example: Pat Roe#; of #

== An unlinked account with a leaver's name is named, until it is ruled out
account zweber Zoe Weber zweber@a.example
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,2027-02-26
> account zweber: Zoe Weber, zweber@a.example; unlinked
> finding on 1: the unlinked zweber may be theirs
not-theirs 1 zweber
> account zweber: Zoe Weber, zweber@a.example; unlinked

== An offboard for a mistyped id touches nobody, and one may still come before its onboard
onboard C-001 Zoe Weber zoe@a.example
offboard C-01 on=2027-04-30
> account zoe@a.example: Zoe Weber; of C-001
> due for C-01: offboard at 2027-05-01 00:00:00Z
onboard C-01 Ben Kato ben@a.example
> account ben@a.example: Ben Kato; of C-01
> account zoe@a.example: Zoe Weber; of C-001
> due for C-01: offboard at 2027-05-01 00:00:00Z

== A termination last month beside an end in 2098 is a review
truth 1 works
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
settle
truth 1 left
roster
  Employee ID,First Name,Last Name,Work Email,Hire Date,Austrittsdatum,Employment End Date,Status
  1,Zoe,Weber,zoe@a.example,2015-07-11,2027-01-31,2098-12-31,Terminated
conclude
> account zoe@a.example: Zoe Weber; of 1
> review of 1, doubtful_record: delete zoe@a.example
>   HR gives two ends of their employment: 2027-01-31, which has passed, and 2098-12-31.
> due for 1: offboard at 2099-01-01 00:00:00Z

== A termination whose year is mistyped is a review
truth 1 works
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
settle
truth 1 left
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,2007-02-26
conclude
> account zoe@a.example: Zoe Weber; of 1
> review of 1, doubtful_record: delete zoe@a.example
>   HR now gives 2007-02-26 as their last day, which is before their first day, 2015-07-11, so its year may be mistyped.

== A hire date in the column of ends is a review
truth 1 works
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
settle
mistaken roster
  Employee ID,First Name,Last Name,Work Email,Department,Termination Date
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11
> account zoe@a.example: Zoe Weber; of 1
> review of 1, doubtful_record: delete zoe@a.example
>   HR gives 2015-07-11 as their last day, which is not after their first day, so it may be a hire date in the wrong column.

== A part of a bulk review that is taken over twelve hours late deletes nobody
set Scope department == "IT"
set RemovalLimit 1
truth 1 works
truth 2 works
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
  2,Ben,Kato,ben@a.example,IT,2018-03-05,
settle
mistaken roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,2027-02-26
  2,Ben,Kato,ben@a.example,IT,2018-03-05,2027-02-26
meanwhile wait 13h
mistaken roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,2027-02-26
  2,Ben,Kato,ben@a.example,IT,2018-03-05,2027-02-26
> account ben@a.example: Ben Kato; of 2
> account zoe@a.example: Zoe Weber; of 1
> review of 1, bulk: delete zoe@a.example
>   One read would delete 2 of 2 linked accounts, and RemovalLimit is 1.
> review of 2, bulk: delete ben@a.example
>   One read would delete 2 of 2 linked accounts, and RemovalLimit is 1.

== A stranger's termination that is late, after the correct file, never touches the account
truth 1 works
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
settle
late mistaken roster
  1,Quinn,Ivanova,quinn@b.example,IT,2023-02-01,2027-01-31
wait 1h
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
deliver
> account zoe@a.example: Zoe Weber; of 1
> review of 1, identity_change: delete zoe@a.example
>   The departure has this person's id, but other details (Quinn Ivanova, quinn@b.example), so it may be someone else's.
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
> account zoe@a.example: Zoe Weber; of 1

== A part of a bulk review that is taken a month after the rest was rejected deletes nobody
set RemovalLimit 1
truth 1 works
truth 2 works
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
  2,Ben,Kato,ben@a.example,IT,2018-03-05,
settle
mistaken roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,2027-02-26
  2,Ben,Kato,ben@a.example,IT,2018-03-05,2027-02-26
meanwhile reject
meanwhile wait 30d
mistaken roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,2027-02-26
  2,Ben,Kato,ben@a.example,IT,2018-03-05,2027-02-26
conclude
