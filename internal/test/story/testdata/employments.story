# People with several employments, as SuccessFactors lists them: docs/successfactors.md.

== No leave is scheduled while another employment goes on, or follows
hr
  1 Zoe Weber zoe@a.example is=dated end=2027-03-31
  1 is=dated start=2024-01-08
  2 Ben Kato ben@a.example is=dated end=2027-03-31
  2 is=dated start=2027-04-01
read
> account ben@a.example: Ben Kato; of 2
> account zoe@a.example: Zoe Weber; of 1

== The last of two jobs to end gives the leave
hr
  1 Zoe Weber zoe@a.example is=dated end=2027-03-03
  1 is=dated start=2024-01-08 end=2027-03-06
read
> account zoe@a.example: Zoe Weber; of 1
> due for 1: offboard at 2027-03-07 00:00:00Z

== A final day of work before the termination gives the leave
hr
  1 Zoe Weber zoe@a.example is=dated end=2027-03-31 final=2027-03-02
read
> account zoe@a.example: Zoe Weber; of 1
> due for 1: offboard at 2027-03-03 00:00:00Z
until 2027-03-03 04:00
read
> no account

== A global assignment that ends is no leave
hr
  1 Zoe Weber zoe@a.example is=dated status=leave
  1 is=dated,assignment start=2027-02-01 end=2027-03-02
read
wait 3d
read
> account zoe@a.example: Zoe Weber; of 1

== A pension's payout puts off no leave
hr
  1 Zoe Weber zoe@a.example is=dated
read
hr
  1 Zoe Weber zoe@a.example is=dated end=2027-02-26
  1 is=dated start=2027-02-27 end=2037-02-26 status=terminated
read
> no account

== A conversion over a weekend keeps the account, though it is entered that evening
hr
  1 Zoe Weber zoe@a.example is=dated end=2027-03-03
read
until 2027-03-03 20:00
hr
  1 Zoe Weber zoe@a.example is=dated end=2027-03-03
  1 is=dated start=2027-03-06
until 2027-03-04 04:00
read
> account zoe@a.example: Zoe Weber; of 1
wait 3d
read
> account zoe@a.example: Zoe Weber; of 1

== A long gap between employments is a review, which the next one's start ends
hr
  1 Zoe Weber zoe@a.example is=dated end=2027-03-03
  1 is=dated start=2027-03-13
read
until 2027-03-04 04:00
read
> account zoe@a.example: Zoe Weber; of 1
> review of 1, doubtful_record: delete zoe@a.example
>   One employment has ended, and the next starts on 2027-03-13. Until then they need no account, but a deletion loses its roles.
until 2027-03-13 04:00
read
> account zoe@a.example: Zoe Weber; of 1

== An approved removal lasts until the next employment begins
hr
  1 Zoe Weber zoe@a.example is=dated end=2027-03-03
read
hr
  1 Zoe Weber zoe@a.example is=dated end=2027-03-03
  1 is=dated start=2027-03-15
until 2027-03-04 04:00
approve
wait 1d
read
> due for 1: onboard at 2027-03-15 00:00:00Z
until 2027-03-15 04:00
read
> account zoe@a.example: Zoe Weber; of 1, made again

== A rehire that blanks the end date does not keep the account meanwhile
hr
  1 Zoe Weber zoe@a.example is=dated
read
hr
  1 Zoe Weber zoe@a.example is=dated,revived start=2027-03-09 status=terminated
read
> no account
wait 1d
read
hr
  1 Zoe Weber zoe@a.example is=dated,revived start=2027-03-09
until 2027-03-09 04:00
read
> account zoe@a.example: Zoe Weber; of 1, made again

== A start that is put off by weeks is a review
hr
  1 Zoe Weber zoe@a.example is=dated start=2027-02-26
read
hr
  1 Zoe Weber zoe@a.example is=dated start=2027-03-16
read
> account zoe@a.example: Zoe Weber; of 1
> review of 1, doubtful_record: delete zoe@a.example
>   They have an account, but HR now says that their employment from 2027-03-16 has not begun. It may be put off or cancelled.

== A no-show loses the account
hr
  1 Zoe Weber zoe@a.example is=dated start=2027-02-26
read
hr
  1 Zoe Weber zoe@a.example is=dated,no-show start=2027-02-26 status=terminated
read
> no account

== A hire that is taken back is a review
hr
  1 Zoe Weber zoe@a.example is=dated start=2027-02-26
read
hr
  1 Zoe Weber zoe@a.example is=dated,hiring start=2027-02-26
read
> account zoe@a.example: Zoe Weber; of 1
> review of 1, doubtful_record: delete zoe@a.example
>   They have an account, but HR now says that their employment from 2027-02-26 has not begun. It may be put off or cancelled.

== A conversion whose onboarding is late is a review, which its completion ends
hr
  1 Zoe Weber zoe@a.example is=dated end=2027-03-03
  1 is=dated,hiring start=2027-03-04
read
until 2027-03-04 04:00
read
> account zoe@a.example: Zoe Weber; of 1
> review of 1, doubtful_record: delete zoe@a.example
>   One employment has ended, and the next starts on 2027-03-04. Until then they need no account, but a deletion loses its roles.
hr
  1 Zoe Weber zoe@a.example is=dated end=2027-03-03
  1 is=dated start=2027-03-04
read
> account zoe@a.example: Zoe Weber; of 1

== An end that today's status belies is a review
hr
  1 Zoe Weber zoe@a.example is=dated
read
hr
  1 Zoe Weber zoe@a.example is=dated end=2027-02-26 status=active
read
> account zoe@a.example: Zoe Weber; of 1
> review of 1, doubtful_record: delete zoe@a.example
>   HR says that their employment ended on 2027-02-26, but its status today is active.

== An employment without a job does not hide that the real one has ended
hr
  1 Zoe Weber zoe@a.example is=dated
read
hr
  1 Zoe Weber zoe@a.example is=dated end=2027-02-26
  1 is=dated start=2016-01-04 end=2018-12-31
  1 is=dated,jobless start=2024-01-08
read
> account zoe@a.example: Zoe Weber; of 1
> review of 1, doubtful_record: delete zoe@a.example
>   HR calls them inactive, with no end date and no word on why. That may be a leave of absence.

== A job that ends today is no leave while another follows
hr
  1 Zoe Weber zoe@a.example is=dated
read
hr
  1 Zoe Weber zoe@a.example is=dated end=2027-03-01 status=terminated
  1 is=dated start=2027-03-02
read
wait 2d
> account zoe@a.example: Zoe Weber; of 1
